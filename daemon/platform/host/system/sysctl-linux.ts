import { constants } from 'node:fs';
import { lstat, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { errorCode, Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import type { Sysctl, SysctlReader } from './sysctl.js';

const ROOT = '/proc/sys';
/** Each network interface adds some 150. */
const MAX_SYSCTLS = 50_000;
/** Reading these does something: it refreshes statistics, mounts a file system or logs a warning. */
const NOT_LISTED = ['stat_refresh', 'binfmt_misc', 'base_reachable_time', 'retrans_time'];

/** As sysctl(8) does, both ways: `net.ipv4.conf.eth0/10.forwarding` is in the folder `eth0.10`. */
function swapSeparators(text: string): string {
  return text.replace(/[./]/g, (separator) => (separator === '.' ? '/' : '.'));
}

async function collect(path: string, mode: number, found: Sysctl[]): Promise<Sysctl[]> {
  const stats = await lstat(join(ROOT, path)).catch(() => undefined);
  if (stats?.isDirectory()) {
    // An interface may go away meanwhile.
    for (const entry of await readdir(join(ROOT, path)).catch(() => [])) {
      if (!NOT_LISTED.includes(entry)) await collect(join(path, entry), mode, found);
    }
  } else if (stats?.isFile() && (stats.mode & mode) === mode) {
    // Some have no value until they are given one.
    const value = await readFile(join(ROOT, path), 'utf8').catch(() => undefined);
    if (value !== undefined)
      found.push({ name: swapSeparators(path), value: value.replace(/\n+$/, ''), type: '', description: '' });
  }
  if (found.length <= MAX_SYSCTLS) return found;
  throw new Refusal(
    'conflict',
    phrase`There are more than ${MAX_SYSCTLS} sysctls. Ask for a branch, such as vm`,
  );
}

function readable(isPrivileged: boolean): number {
  return isPrivileged ? constants.S_IRUSR : constants.S_IROTH;
}

export const linuxSysctls: SysctlReader = {
  async listWritable(isPrivileged) {
    const all = await collect('', readable(isPrivileged) | constants.S_IWUSR, []);
    if (all.length > 0) return all;
    throw new Refusal('failedDependency', phrase`${ROOT} cannot be read`);
  },

  read: (name, isPrivileged) => collect(swapSeparators(name), readable(isPrivileged), []),

  async write(name, value) {
    try {
      await writeFile(join(ROOT, swapSeparators(name)), `${value}\n`, {
        flag: constants.O_WRONLY | constants.O_TRUNC,
      });
    } catch (cause) {
      const code = errorCode(cause) ?? '';
      if (code === 'EINVAL' || code === 'ERANGE')
        throw new Refusal('invalid', phrase`The kernel does not take this value for ${name}`, { cause });
      throw new Refusal('failedDependency', phrase`The kernel does not let ${name} be set (${code})`, {
        cause,
      });
    }
  },
};
