// What Deckhand's jobs are timed against.
import { writeFileSync } from 'node:fs';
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

/**
 * On a daemon of its own that is already up, with as many slots as Deckhand, since it fills them only a few times a
 * second. Its `wait` polls too, so the end is that of its last task.
 */
export async function timePueue(count) {
  const folder = scratchFolder();
  const config = join(folder, 'pueue.yml');
  const shared = { pueue_directory: folder, runtime_directory: folder, use_unix_socket: true };
  writeFileSync(config, JSON.stringify({ shared }));
  const env = { PATH: process.env.PATH, HOME: folder, PUEUE_CONFIG_PATH: config };
  const run = execa({ env, extendEnv: false, stdin: 'ignore' });
  const server = run('pueued', { reject: false });
  try {
    await until(
      async () => !(await run('pueue', ['parallel', '32'], { reject: false })).failed,
      'pueued to start',
    );
    const started = Date.now();
    await run('sh', ['-c', `for job in $(seq ${count}); do pueue add true; done; pueue wait`], {
      stdout: 'ignore',
    });
    const ends = Object.values(JSON.parse((await run('pueue', ['status', '--json'])).stdout).tasks)
      .filter(({ status }) => status.Done?.result === 'Success')
      .map(({ status }) => Date.parse(status.Done.end));
    if (ends.length !== count) throw new Error(`pueue finished ${ends.length} of ${count} tasks`);
    return (Math.max(...ends) - started) / 1000;
  } finally {
    server.kill();
    await server;
  }
}

/** `way` is `spawn` or `execa`. */
export async function timeSpawnLoop(way, count) {
  const script = join(import.meta.dirname, 'spawn-loop.js');
  return Number((await execa(process.execPath, [script, way, String(count)])).stdout);
}
