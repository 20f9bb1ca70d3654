// The runner by itself, with the test in the daemon's place.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { uptime } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { connectToRunner } from '../../../dist/features/jobs/dispatch/runner-process.js';
import { receiveMessages, RUNNER_VERSION, sendMessages } from '../../../dist/features/jobs/protocol.js';
import { scratchFolder } from '../../support/folders.js';
import { shell } from '../../support/jobs.js';
import { isAlive } from '../../support/processes.js';
import { until } from '../../support/wait.js';

const DIST = join(import.meta.dirname, '../../../dist/features/jobs');
const AS_FREEBSD = [
  '--import',
  'data:text/javascript,Object.defineProperty(process,"platform",{value:"freebsd"})',
];

async function startRunner(t, { flags = [], wrap = [] } = {}) {
  const spool = scratchFolder();
  const [program, ...args] = [
    ...wrap,
    process.execPath,
    ...flags,
    join(DIST, 'runner/main.js'),
    spool,
    '600000',
  ];
  const child = spawn(program, args, { stdio: 'inherit' });
  t.teardown(() => void child.kill('SIGKILL'));
  const socket = await until(() => connectToRunner(spool, RUNNER_VERSION, { clearStale: false }));
  const reports = new Map();
  receiveMessages(socket, (report) => reports.set(report.key, report));
  const order = {
    type: 'run',
    environment: { PATH: process.env.PATH },
    options: {},
    maxLogBytes: 1e6,
    graceMs: 1000,
    sameBoot: true,
  };
  const record = (key) => join(spool, 'records', key);
  mkdirSync(join(spool, 'records'), { recursive: true });
  return {
    child,
    record,
    run: (key, command) => sendMessages(socket, [{ ...order, key, commands: [command] }]),
    kill: (key) => sendMessages(socket, [{ type: 'kill', key, graceMs: 1000 }]),
    ended: (key) => until(() => reports.get(key)?.end && reports.get(key), `the end of ${key}`),
    async pids(key, count) {
      await until(() => reports.get(key)?.logSize > 0);
      const read = () =>
        readFileSync(join(spool, 'logs', `${key}.log`), 'utf8')
          .match(/\d+/g)
          .map(Number);
      return until(() => read().length === count && read());
    },
  };
}

for (const [name, flags] of Object.entries({ 'this system': [], FreeBSD: AS_FREEBSD })) {
  t.test(`on ${name}, only the job's own processes are signaled`, async (t) => {
    const [original, copy] = await Promise.all([startRunner(t, { flags }), startRunner(t, { flags })]);
    for (const key of ['now', 'released']) original.run(key, shell('setsid sleep 600 & echo $$ $!; wait'));
    const pids = [...(await original.pids('now', 2)), ...(await original.pids('released', 2))];

    // A copy of the state directory has the records of jobs that still run. The released runner's name no spool.
    writeFileSync(copy.record('now'), readFileSync(original.record('now')));
    writeFileSync(
      copy.record('released'),
      readFileSync(original.record('released'), 'utf8').replace(/,"spool":"[^"]*"/, ''),
    );
    // And a stored pid may be another process's by now.
    const stranger = spawn('sleep', ['600'], { detached: true });
    t.teardown(() => void stranger.kill());
    const leader = { pid: stranger.pid, uptime: uptime() - 60 };
    writeFileSync(copy.record('reused'), JSON.stringify({ key: 'reused', steps: [], logSize: 0, leader }));
    for (const key of ['now', 'released', 'reused']) {
      copy.run(key, 'true');
      t.equal((await copy.ended(key)).end.how, 'interrupted');
    }
    t.ok([...pids, stranger.pid].every(isAlive));

    for (const key of ['now', 'released']) original.kill(key);
    await Promise.all(['now', 'released'].map(original.ended));
    t.strictSame([...pids, stranger.pid].filter(isAlive), [stranger.pid]);
  });
}

t.test('a runner without descriptors fails jobs, and lives on', async (t) => {
  const runner = await startRunner(t, { wrap: ['sh', '-c', 'ulimit -n 256; exec "$@"', 'sh'] });
  const keys = Array.from({ length: 130 }, (_, index) => `job-${index}`);
  for (const key of keys) runner.run(key, 'sleep 600');
  await Promise.any(keys.slice(-3).map(runner.ended));
  for (const key of keys) runner.kill(key);
  const reports = await Promise.all(keys.map(runner.ended));
  t.ok(reports.some(({ steps }) => steps[0]?.exitCode === 126));
  runner.run('after', 'true');
  t.equal((await runner.ended('after')).steps[0].exitCode, 0);
  runner.child.kill();
  t.strictSame(await once(runner.child, 'exit'), [null, 'SIGTERM']);
});

t.test('on FreeBSD, setting the clock is no reboot', async (t) => {
  const folder = scratchFolder();
  // Prints what sysctl(8) does for an opaque value under -x, and for a time.
  const script =
    '#!/bin/sh\ncase $2 in kern.boot_id) echo "Format: Length:16 Dump:0x$ID";; *) echo "{ sec = $SEC, usec = 0 }";; esac';
  const isSameBoot = async (stored, { id, sec }) => {
    writeFileSync(join(folder, 'sysctl'), script.replace('$ID', id).replace('$SEC', sec));
    chmodSync(join(folder, 'sysctl'), 0o755);
    const code = `const { Identity, readBootIds } = await import('${DIST}/identity.js');
      console.log(new Identity(1, '', await readBootIds()).isThisBoot(process.argv[1]));`;
    const env = { PATH: `${folder}:${process.env.PATH}` };
    return (
      (await execa(process.execPath, [...AS_FREEBSD, '--input-type=module', '-e', code, stored], { env }))
        .stdout === 'true'
    );
  };
  t.ok(await isSameBoot('Format: Length:16 Dump:0xaa', { id: 'aa', sec: 2000 }));
  t.notOk(await isSameBoot('Format: Length:16 Dump:0xaa', { id: 'bb', sec: 2000 }));
  t.ok(
    await isSameBoot('{ sec = 1000, usec = 0 }', { id: 'aa', sec: 1000 }),
    'as the released build stored it',
  );
});
