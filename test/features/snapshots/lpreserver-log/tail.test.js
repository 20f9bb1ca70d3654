import {
  appendFileSync,
  copyFileSync,
  existsSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { seeded } from '../../../support/random.js';
import { join } from 'node:path';
import t from 'tap';
import { LogTail } from '../../../../dist/features/snapshots/lpreserver-log/tail.js';

/** A log, and a reader that can be restarted from its stored position. */
async function follow(t, history) {
  const path = join(t.testdir(), 'lpreserver.log');
  if (history !== undefined) writeFileSync(path, history);
  let tail = await LogTail.open(path, undefined);
  t.teardown(() => tail.close());
  return {
    path,
    append: (text, suffix = '') => appendFileSync(path + suffix, text),
    async read() {
      const lines = [];
      for (let batch; (batch = await tail.readLines());) lines.push(...batch);
      return lines;
    },
    async restart(meanwhile = () => {}) {
      const position = JSON.stringify(tail.position);
      await tail.close();
      meanwhile();
      tail = await LogTail.open(path, JSON.parse(position));
    },
  };
}

t.test('history is skipped, and a half-written line waits', async (t) => {
  const log = await follow(t, 'old\nhal');
  t.strictSame(await log.read(), []);
  const rest = Buffer.from('f é\n');
  log.append(rest.subarray(0, 3));
  t.strictSame(await log.read(), []);
  log.append(rest.subarray(3));
  t.strictSame(await log.read(), ['half é']);
});

t.test('a file that appears later is read from its start, also after a restart', async (t) => {
  const log = await follow(t);
  t.strictSame(await log.read(), []);
  await log.restart(() => log.append('first\n'));
  t.strictSame(await log.read(), ['first']);
});

t.test('a truncated file that has grown past the old end is read whole', async (t) => {
  const log = await follow(t, 'old\n');
  writeFileSync(log.path, 'newer\nand longer\n');
  t.strictSame(await log.read(), ['newer', 'and longer']);
});

t.test('a renamed file is read until the new one has a line', async (t) => {
  const log = await follow(t, 'old\n');
  renameSync(log.path, `${log.path}.elsewhere`);
  log.append('');
  t.strictSame(await log.read(), []);
  log.append('late\nunfinished', '.elsewhere');
  log.append('new\n');
  t.strictSame(await log.read(), ['late', 'unfinished', 'new']);
});

t.test('a deleted file is followed by its successor', async (t) => {
  const log = await follow(t, 'old\n');
  log.append('last\n');
  rmSync(log.path);
  log.append('new\n');
  t.strictSame(await log.read(), ['last', 'new']);
});

t.test('two rotations while the daemon is down', async (t) => {
  const log = await follow(t, 'old\n');
  await log.restart(() => {
    log.append('a\n');
    renameSync(log.path, `${log.path}.2`);
    log.append('b\n', '.1');
    log.append('ancient\n', '.3');
    log.append('c\n');
    for (const age of [1, 2, 3]) utimesSync(`${log.path}.${age}`, 100 - age, 100 - age);
  });
  t.strictSame(await log.read(), ['a', 'b', 'c']);
});

t.test('an overlong line comes once, and a hole of NUL bytes not at all', async (t) => {
  const log = await follow(t, '');
  log.append(`${'x'.repeat(600_000)}\nnext\n${'\0'.repeat(600_000)}after the hole\n`);
  const [long, ...rest] = await log.read();
  t.match(long, /^x{200000,}$/);
  t.strictSame(rest, ['next', 'after the hole']);
});

t.test('under random writes, rotations and restarts, each line comes once and in order', async (t) => {
  const random = seeded(11).float;
  const log = await follow(t, 'history\n');
  const [written, seen] = [[], []];
  const write = () => {
    const lines = Array.from({ length: 1 + Math.floor(random() * 5) }, () => `line ${written.push(0)}`);
    log.append(`${lines.join('\n')}\n`);
  };
  const rotations = [
    () => {},
    () => renameSync(log.path, `${log.path}.old`),
    () => {
      if (existsSync(`${log.path}.old`) && random() < 0.5) rmSync(`${log.path}.old`);
      copyFileSync(log.path, `${log.path}.old`);
      writeFileSync(log.path, '');
    },
  ];
  const disturb = () => {
    if (random() < 0.7) write();
    rotations[Math.floor(random() * rotations.length)]();
    write();
  };
  for (let round = 0; round < 300; round += 1) {
    if (random() < 0.4) await log.restart(disturb);
    else disturb();
    seen.push(...(await log.read()));
  }
  t.strictSame(
    seen,
    written.map((_, index) => `line ${index + 1}`),
  );
});
