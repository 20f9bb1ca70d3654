// Scripts that stand in for `zpool` and `zfs`, for what zfs-fuse cannot show. The texts follow OpenZFS 2's source.
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from './folders.js';

export const GIB = 2 ** 30;
export const DAY = 86_400;

/** The time so many seconds ago, as ctime(3) prints it. */
export function ago(seconds) {
  const [weekday, month, day, year, time] = new Date(Date.now() - seconds * 1000).toString().split(' ');
  return `${weekday} ${month} ${String(Number(day)).padStart(2)} ${time} ${year}`;
}

/** A line of `zpool history`. */
export function historyLine(secondsAgo, command) {
  return `${new Date(Date.now() - secondsAgo * 1000).toLocaleString('sv').replace(' ', '.')} ${command}`;
}

const MIRROR = ['mirror-0 ONLINE 0 0 0', '  sda ONLINE 0 0 0', '  sdb ONLINE 0 0 0'];

function outputs(pool) {
  const {
    name = 'tank',
    health = 'ONLINE',
    percent = 12,
    dedup = '1.00x',
    guid = 1,
    readOnly = false,
  } = pool;
  const { status, scan, devices = MIRROR, errors = 'No known data errors', history = [], age = DAY } = pool;
  const { used = percent * GIB, available = (100 - percent) * GIB, datasets = [] } = pool;
  const created = Math.floor(Date.now() / 1000 - age);
  const rows = devices.map((row) => (/^(logs|cache|spares|special)$/.test(row) ? `\t${row}` : `\t  ${row}`));
  return {
    list: `${name}   100G  ${percent}G  ${100 - percent}G  -  -  6%  ${percent}%  ${dedup}  ${health}  -`,
    status: [
      `  pool: ${name}\n state: ${health}`,
      ...(status ? [`status: ${status}\naction: Do as it says.`] : []),
      ...[scan ?? []]
        .flat()
        .map((text) => `${/^(error scrub|scrubbed)/.test(text) ? ' scrub' : '  scan'}: ${text}`),
      `config:\n\n\tNAME STATE READ WRITE CKSUM\n\t${name} ${health} 0 0 0`,
      ...rows,
      `\nerrors: ${errors}\n`,
    ].join('\n'),
    get: `${name}  guid  ${guid}  -\n${name}  bootfs  ${pool.bootfs ?? '-'}  -\n${name}  readonly  ${readOnly ? 'on' : 'off'}  -`,
    history: history.join('\n'),
    space: [{ name, used, available }, ...datasets]
      .map((each) =>
        [
          each.name,
          each.used,
          each.available,
          each.referenced ?? 0,
          each.quota ?? 0,
          each.refquota ?? 0,
          created,
        ].join('\t'),
      )
      .join('\n'),
  };
}

/** Give its `env` to the daemon. At first ZFS is not loaded. */
export function standInZpool() {
  const folder = scratchFolder();
  const install = (program, script) => {
    writeFileSync(join(folder, 'next'), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    renameSync(join(folder, 'next'), join(folder, program));
  };
  const become = (script) => install('zpool', script);
  const unload = () => become('echo "The ZFS modules are not loaded." >&2; exit 1');
  const print = (text) => `cat <<'END'\n${text}\nEND\n`;
  unload();
  return {
    env: { PATH: `${folder}:${process.env.PATH}` },
    install,
    become,
    unload,
    /** The calls of zpool that would have changed something. */
    changes: () =>
      readFileSync(join(folder, 'changes'), { encoding: 'utf8', flag: 'a+' }).split('\n').slice(0, -1),
    /** A pool called tank, or a list of pools. `scripts` replaces subcommands, and `zfs`. */
    show(pools = {}, { zfs, ...scripts } = {}) {
      const all = [pools].flat().map(outputs);
      const joined = (part) => all.map((each) => each[part]).join('\n');
      const header = 'NAME   SIZE  ALLOC   FREE  CKPOINT  EXPANDSZ   FRAG    CAP  DEDUP    HEALTH  ALTROOT';
      const cases = {
        list: print(all.length > 0 ? `${header}\n${joined('list')}` : 'no pools available'),
        ...Object.fromEntries(['status', 'get', 'history'].map((part) => [part, print(joined(part))])),
        ...scripts,
        '*': `echo "$*" >> ${folder}/changes`,
      };
      install('zfs', zfs ?? print(joined('space')));
      become(
        `case "$1" in\n${Object.entries(cases)
          .map(([word, script]) => `${word}) ${script};;\n`)
          .join('')}esac`,
      );
    },
  };
}
