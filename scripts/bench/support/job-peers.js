// What Deckhand's jobs are timed against.
import { join } from 'node:path';
import { execa } from 'execa';
import { scratchFolder } from '../../../test/support/folders.js';
import { until } from '../../../test/support/wait.js';

export async function timeXargs(count) {
  const { durationMs } = await execa('xargs', ['-P2', '-I{}', 'true'], { input: 'job\n'.repeat(count) });
  return durationMs / 1000;
}

/** On a server of its own that is already up, with two slots, and like Deckhand with no file for no output. */
export async function timeTaskSpooler(count) {
  const folder = scratchFolder();
  const env = { TS_SOCKET: join(folder, 'socket'), TMPDIR: folder, TS_MAXFINISHED: String(count) };
  const run = execa({ env, stdin: 'ignore' });
  const countFinished = async () => (await run('tsp')).stdout.match(/ finished /g)?.length;
  await run('tsp', ['-S', '2']);
  try {
    const script = `for job in $(seq ${count}); do tsp -n true; done; tsp -w ${count - 2}; tsp -w`;
    const { durationMs } = await run('sh', ['-c', script], { stdout: 'ignore', stderr: 'ignore' });
    await until(async () => (await countFinished()) === count, 'task-spooler to list every job as finished');
    return durationMs / 1000;
  } finally {
    await run('tsp', ['-K']);
  }
}

/** `way` is `spawn` or `execa`. */
export async function timeSpawnLoop(way, count) {
  const script = join(import.meta.dirname, 'spawn-loop.js');
  return Number((await execa(process.execPath, [script, way, String(count)])).stdout);
}
