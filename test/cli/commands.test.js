import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import t from 'tap';
import { commandNames } from '../../dist/cli/registry.js';
import { MAIN, runCli, startDaemon } from '../support/daemon.js';
import { makeGate } from '../support/jobs.js';
import { logSnapshots } from '../support/lpreserver.js';
import { until } from '../support/wait.js';

const daemon = await startDaemon(t);
const inFolder = (name) => join(daemon.folder, name);
const cli = (...args) => daemon.cli(args);
const json = async (...args) => JSON.parse((await cli(...args, '--json')).stdout);

t.test('help and wrong calls', async (t) => {
  const { stdout: overview } = await cli('--help');
  for (const name of commandNames()) {
    t.match(overview, `\n  ${name} `);
    t.match(await cli(name, '--help'), { exitCode: 0, stdout: new RegExp(`deckhand ${name}[^]*--json`) });
  }
  t.match(await cli('staus'), { exitCode: 2, stdout: /^$/, stderr: /no command "staus".*status/ });
  t.match(await cli('jobs', '--limt', '3'), { exitCode: 2, stderr: /--limit/ });
  t.match(await cli('jobs', '--limit', 'x', '--json'), { exitCode: 2, stderr: /^{"error":"--limit must be/ });
});

t.test('run streams bytes as they are, and exits with the code of the job', async (t) => {
  const words = ['a b', '', `it's "so"`, '$HOME;*', '--json'];
  t.equal(
    (await cli('run', '--', 'printf', '[%s]', ...words)).stdout,
    words.map((word) => `[${word}]`).join(''),
  );
  t.match(await cli('run', '--', 'sh', '-c', 'echo no >&2; exit 7'), { exitCode: 7, stdout: 'no' });
  t.match(await cli('run', '--', 'zpool status'), { exitCode: 127, stderr: 'Jobs have no shell' });

  const digest = (bytes) => createHash('sha256').update(bytes).digest('hex');
  const options = { encoding: 'buffer', stripFinalNewline: false };
  const { stdout } = await daemon.cli(['run', '--', 'head', '-c', '3000000', process.execPath], options);
  t.equal(digest(stdout), digest(readFileSync(process.execPath).subarray(0, 3_000_000)));

  const lines = (await cli('run', '--json', '--', 'echo', 'é')).stdout
    .split('\n')
    .map((line) => JSON.parse(line));
  t.match(lines, [{ output: 'é\n' }, { job: { outcome: 'succeeded' } }]);
});

t.test('run follows its job through a kill -9 of the daemon', async (t) => {
  const gate = makeGate(daemon);
  const running = cli('run', '--', 'sh', '-c', `echo before; ${gate.wait}; echo after; exit 3`);
  await once(running.stdout, 'data');
  await daemon.kill();
  gate.open();
  await daemon.start();
  t.match(await running, { exitCode: 3, stdout: /^before\nafter$/, stderr: 'reconnecting' });
});

t.test('Ctrl-C kills the job, and a reader that leaves does not', async (t) => {
  const running = cli('run', '--', 'sh', '-c', 'echo up; sleep 600');
  await once(running.stdout, 'data');
  running.kill('SIGINT');
  t.match(await running, { exitCode: 143, stderr: /was killed/ });

  const piped = cli('run', '--name', 'chatty', '--', 'sh', '-c', 'while echo x; do sleep 0.1; done');
  await once(piped.stdout, 'data');
  piped.stdout.destroy();
  t.match(await piped, { exitCode: 141, stderr: /job \d+ goes on/ });
  t.match(await json('jobs', '--state', 'running'), { length: 1, 0: { process_id: 'chatty' } });
  t.match(await cli('run', '--name', 'chatty', '--', 'true'), { exitCode: 125, stderr: 'chatty' });
});

t.test('jobs, logs and kill', async (t) => {
  const following = cli('logs', '-f', 'chatty');
  await once(following.stdout, 'data');
  t.match(await cli('kill', 'chatty', 'nothing'), {
    exitCode: 1,
    stdout: 'Killed job',
    stderr: 'no job called',
  });
  t.equal((await cli('logs', 'chatty')).stdout.slice(0, 1), 'x');
  t.match(await following, { exitCode: 0, stdout: (await cli('logs', 'chatty')).stdout });
  t.match(
    (await cli('jobs', '--state', 'failed', '--search', 'exit 7')).stdout,
    /^JOB .*\n\d+ +failed \(7\) +admin .*$/,
  );
  t.match((await cli('jobs', 'chatty')).stdout, /State +killed/);
});

t.test('watch resumes by itself', async (t) => {
  const { seq } = await (await daemon.connect()).subscribe('life-preserver');
  logSnapshots(daemon, ['one']);
  const watching = cli('watch', 'life_preserver', '--since', String(seq), '--count', '2', '--json');
  await once(watching.stdout, 'data');
  await daemon.stop();
  logSnapshots(daemon, ['two']);
  await daemon.start();
  const { stdout, exitCode } = await watching;
  t.same([exitCode, ...stdout.split('\n').map((line) => JSON.parse(line).args.dataset)], [0, 'one', 'two']);
  t.match((await cli('watch', '--since', '0', '-n', '4')).stdout, /dispatcher +job 1 pending: printf/);
  t.match(await cli('watch', '--since', '999999'), { exitCode: 1, stderr: 'never issued' });
});

t.test('alerts and status', async (t) => {
  const { id } = await json('alerts', 'raise', 'fan', 'Fan \x1b[31mstuck', '--severity', 'problem');
  const { stdout } = await cli('status');
  t.match(stdout, new RegExp(`^${hostname()} +up .*\n.*${daemon.url}[^]*JOB[^]*PROBLEM.*Fan`));
  t.notOk(stdout.includes('\x1b'), "no color off a terminal, and none from an alert's text");
  const line = [process.execPath, MAIN, 'alerts', '--state-dir', daemon.stateDir].join(' ');
  const onTerminal = await runCli([], {
    wrap: ['sh', '-c', 'exec script -qec "$0" /dev/null', line],
    env: { FORCE_COLOR: '1' },
  });
  t.match(onTerminal.stdout, '\x1b[31mPROBLEM');

  const failed = (await json('alerts')).find(({ key }) => key.startsWith('FailedJob'));
  const newest = async () => (await daemon.http('GET', '/api/jobs/?limit=1')).body.jobs[0].id;
  const before = await newest();
  t.equal((await cli('alerts', 'act', String(failed.id), 'retry_job')).exitCode, 0);
  t.ok(await until(async () => (await newest()) > before));
  t.same(await json('alerts', 'dismiss', String(id)), { dismissed: [id] });
  t.equal((await cli('alerts', String(id))).exitCode, 1);
});

t.test('inventory import and export', async (t) => {
  writeFileSync(inFolder('a.csv'), 'Name;Quantity\nFan;3\nDisk;2\n');
  writeFileSync(inFolder('b.csv'), 'Name,Quantity\nFan,5\nCable,1\n');
  t.match(await cli('inventory', 'import', 'Rack', inFolder('a.csv')), {
    exitCode: 1,
    stderr: '--create-missing',
  });
  t.equal((await cli('inventory', 'import', 'Rack', inFolder('a.csv'), '--create-missing')).exitCode, 0);
  t.match(await cli('inventory', 'import', 'rack', inFolder('b.csv'), '--dry-run'), {
    exitCode: 3,
    stdout: /Fan +3 +5[^]*Cable/,
    stderr: '--create-missing',
  });
  t.equal((await cli('inventory', 'export', 'Rack', inFolder('c.xlsx'))).exitCode, 0);
  t.match(await cli('inventory', 'export', 'Rack', inFolder('c.xlsx')), { exitCode: 1, stderr: '--force' });
  t.same((await json('inventory', 'import', 'Rack', inFolder('c.xlsx'), '--dry-run')).changes, []);
  t.match((await cli('inventory', 'show', 'Rack')).stdout, /Fan +3/);
});

t.test('call and backup', async (t) => {
  t.same(await json('call', 'rpc/dispatcher', 'run', 'called:=["true"]'), { started: ['called'] });
  t.match(await json('call', 'patch', '/api/inventory/1', 'name=Shelf'), { name: 'Shelf' });
  t.match(await cli('call', 'rpc/dispatcher', 'dance'), { exitCode: 1, stderr: /run.*list.*kill/ });
  const { file, bytes } = await json('backup', daemon.folder);
  t.match(statSync(file), { size: bytes, mode: 0o100600 });
});

t.test('from elsewhere it takes a URL, a key and a pin', async (t) => {
  const remote = (flags, key = daemon.key) =>
    runCli(['jobs', '--url', daemon.url, ...flags], {
      env: { DECKHAND_KEY: key },
      settings: { STATE_DIR: inFolder('none') },
    });
  for (const pin of [daemon.pin, join(daemon.stateDir, 'tls/cert.pem')])
    t.equal((await remote(['--pin', pin])).exitCode, 0);
  t.match(await remote([]), { exitCode: 1, stderr: 'No known CA' });
  t.match(await remote(['--pin', `sha256//${'A'.repeat(43)}=`]), { exitCode: 1, stderr: 'not the expected' });
  t.match(await remote(['--pin', daemon.pin], 'wrong'), { exitCode: 1, stdout: /^$/ });
});
