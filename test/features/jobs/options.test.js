import {
  chmodSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { createAccounts, withoutAccounts } from '../../support/accounts.js';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { scratchFolder } from '../../support/folders.js';
import { finishedJob, makeGate, runJob, runnerPid, shell } from '../../support/jobs.js';
import { isAlive } from '../../support/processes.js';
import { until } from '../../support/wait.js';

const accounts = withoutAccounts ? undefined : createAccounts({ olga: { groups: ['operator'] } });
accounts?.change('root', { groups: ['wheel'] });
const daemon = await startDaemon(t, {
  wrap: accounts?.wrap,
  env: { HOME: '/set-by-rc', USER: undefined },
  settings: { JOB_KILL_SECONDS: 1 },
});
let api = await apiClient(daemon);
const run = (script, options) => runJob(api, { commands: [shell(script)], ...options });
const start = async (script, options) =>
  (await api.post('/api/jobs/', { commands: [shell(script)], ...options })).body;
const alerts = async () => Object.values((await api.get('/api/alerts/')).body);

/** Children that leave the process group: with a living parent, as an orphan, and without the job's variables. */
const DETACH =
  'setsid sleep 600 & echo $!; (setsid sleep 600 >/dev/null 2>&1 & echo $!); env -i setsid sleep 600 & echo $!';
const pidsIn = (text) => (text.match(/^\d+$/gm) ?? []).map(Number);

t.test(
  'another account has its own groups and variables, and none of root',
  { skip: withoutAccounts },
  async (t) => {
    const job = await run(
      'id -un; id -ru; id -Gn; echo $HOME $USER $LOGNAME; cat /dev/stdin; echo e >/dev/stderr; exit 3',
      {
        user: 'olga',
        stdin: 'in\n',
        // The launcher is root at first, and must not obey the job's variables.
        env: { NODE_OPTIONS: '--no-such-flag' },
      },
    );
    t.equal(job.output, `olga\n${accounts.uidOf('olga')}\nusers operator\n/ olga olga\nin\ne\n`);
    t.has(job, { user: 'olga', exit_code: 3 });

    const closed = scratchFolder();
    chmodSync(closed, 0o700);
    t.match(await run('true', { user: 'olga', cwd: closed }), { exit_code: 126, output: /cannot enter/ });
    t.has(await runJob(api, { commands: ['no-such-program'], user: 'olga' }), { exit_code: 127 });
    t.has(await run('kill -KILL $$', { user: 'olga' }), { exit_code: 137 });
  },
);

t.test(
  "a job gets its account's real HOME and USER, and is the first to go when memory is short",
  async (t) => {
    t.match((await run('echo $HOME $USER')).output, /^\/(?!set-by-rc)\S* \w+\n$/);
    if (process.platform !== 'linux') return;
    t.equal((await run('cat /proc/self/oom_score_adj')).output, '500\n');
    const scoreOf = (pid) => readFileSync(`/proc/${pid}/oom_score_adj`, 'utf8');
    t.equal(scoreOf(runnerPid(daemon)), scoreOf(daemon.pid));
  },
);

t.test('folder, priority and queue', async (t) => {
  t.equal((await run('pwd', { cwd: daemon.folder })).output, `${daemon.folder}\n`);
  t.equal((await run('pwd; nice', { cwd: daemon.folder, nice: 19 })).output, `${daemon.folder}\n19\n`);

  const [gate, cwd] = [makeGate(daemon), join(daemon.folder, 'goes')];
  mkdirSync(cwd);
  await start(gate.wait, { queue: 'q' });
  const second = await start('true', { queue: 'q', cwd });
  await gate.reached();
  t.equal((await api.get(`/api/jobs/${second.id}`)).body.state, 'pending');
  rmdirSync(cwd);
  gate.open();
  t.match(await finishedJob(api, second.id), { exit_code: 126, output: /no such folder/ });
});

t.test('what cannot be done is refused, and nothing runs', async (t) => {
  const newest = async () => (await api.get('/api/jobs/?limit=1')).body.jobs[0].id;
  const before = await newest();
  const variables = Object.fromEntries(Array.from({ length: 257 }, (_, index) => [`V${index}`, '']));
  for (const [fields, status = 400] of [
    [{ timout: 1 }],
    [{ user: 'no-such-account' }],
    [{ user: '0' }],
    [{ cwd: '/no/such/folder' }],
    [{ cwd: '/dev/null' }],
    [{ cwd: 'tmp' }],
    [{ timeout: 0 }],
    [{ timeout: 25 * 86_400 }],
    [{ nice: 20 }],
    [{ retries: 101 }],
    [{ queue: 'no_queue' }],
    [{ env: { 'A=hunter2': '' } }],
    [{ env: variables }, 413],
    [{ stdin: 'x'.repeat(512 * 1024 + 1) }, 413],
  ]) {
    const reply = await api.post('/api/jobs/', { commands: ['true'], ...fields });
    t.equal(reply.status, status, JSON.stringify(fields).slice(0, 40));
    t.notMatch(reply.text, /hunter2/);
  }
  t.equal(await newest(), before);
});

t.test('secrets reach the job and its retry, and nothing that is stored or logged', async (t) => {
  const commands = [shell('test "$TOKEN" = "$(cat)" && echo ${#TOKEN}'), 'wc -c'];
  const job = await runJob(api, { commands, env: { TOKEN: 'hunter2' }, stdin: 'hunter2' });
  t.has(job, { env_names: ['TOKEN'], has_stdin: true, outcome: 'succeeded' });
  t.match(job.output, /^7\n *7\n$/);
  const again = await finishedJob(api, (await api.post(`/api/jobs/${job.id}/retry`)).body.id);
  t.equal(again.output, job.output);
  t.notMatch(JSON.stringify([job, daemon.log]), /hunter2/);
  t.equal((await execa('grep', ['-rl', 'hunter2', daemon.stateDir], { reject: false })).stdout, '');
});

t.test('a failed command is retried with back-off, and earlier ones are not', async (t) => {
  const tally = join(daemon.folder, 'tally');
  const commands = ['echo first', shell(`echo >> ${tally}; test $(wc -l < ${tally}) = 3`)];
  t.has(await runJob(api, { commands, retries: 5, retry_delay: 0.1 }), {
    outcome: 'succeeded',
    retries_used: 2,
    return_codes: [0, 0],
    output: 'first\n[Exit code 1. Retry 1 of 5 in 0.1 s]\n[Exit code 1. Retry 2 of 5 in 0.2 s]\n',
  });
  t.has(await run('exit 4', { retries: 1, retry_delay: 0.01 }), { exit_code: 4, retries_used: 1 });
  t.has(await run('exit 5', { retries: 1, retry_delay: 600, timeout: 0.5 }), {
    outcome: 'timed_out',
    retries_used: 0,
  });
});

t.test(
  'a kill ends children that left the process group, and says that it cannot be sure',
  { skip: process.platform !== 'linux' && 'needs Linux' },
  async (t) => {
    const gate = makeGate(daemon);
    const { id } = await start(`trap '' TERM; ${DETACH}; ${gate.wait}`);
    await gate.reached();
    await api.post(`/api/jobs/${id}/kill`);
    const job = await finishedJob(api, id);
    t.has(job, { outcome: 'killed', processes_may_remain: true });
    t.strictSame(pidsIn(job.output).map(isAlive), [false, false, false]);
  },
);

t.test('200 failures are one alert; a name clears it whatever its arguments', async (t) => {
  const names = Array.from({ length: 200 }, (_, index) => `burst-${index}`);
  await daemon.http('PUT', '/rpc/dispatcher', {
    body: { action: 'run', ...Object.fromEntries(names.map((name) => [name, 'false burst'])) },
  });
  const about = async (word) => (await alerts()).filter(({ details }) => details.includes(word));
  await until(async () => (await about('false burst'))[0]?.times_seen === 200);
  t.equal((await about('false burst')).length, 1);

  const dated = (program, day) => runJob(api, { process_id: 'dated', commands: [`${program} dump-${day}`] });
  await dated('false', 1);
  await dated('false', 2);
  await until(async () => (await about('dump-2')).length > 0);
  t.strictSame(
    (await about('dump-')).map((alert) => alert.times_seen),
    [2],
  );
  await dated('true', 3);
  await until(async () => (await about('dump-')).length === 0);
  t.equal((await about('false burst')).length, 1);
});

t.test('the command line', async (t) => {
  const flags = ['--env', 'A=x,y', '--env', 'HOME', '--stdin', '-', '--cwd', '/tmp', '--nice', '19'];
  const { stdout } = await daemon.cli(['run', ...flags, '--', 'sh', '-c', 'echo $A $HOME $PWD; cat'], {
    input: 'in',
  });
  t.equal(stdout, 'x,y /set-by-rc /tmp\nin');
  t.match(await daemon.cli(['run', '--timeout', '0.2s', 'sleep', '600']), {
    exitCode: 124,
    stderr: /timed out/,
  });
  t.match(await daemon.cli(['run', 'ls', '-d', '/tmp']), { exitCode: 2, stderr: /-- ls -d \/tmp/ });

  const gate = makeGate(daemon);
  const piped = daemon.cli(['run', '--', 'sh', '-c', `echo one; ${gate.wait}`]);
  piped.stdout.destroy();
  t.match((await piped).stderr, /job \d+ goes on/);
  gate.open();
});

t.test('a timeout holds while the daemon is dead; a job whose key is lost does not run', async (t) => {
  const [gate, ran] = [makeGate(daemon), join(daemon.folder, 'ran')];
  const { id } = await start(`echo begun; ${gate.wait}`, { timeout: 2, queue: 'q' });
  const waiting = await start(`touch ${ran}`, { queue: 'q', env: { A: 'b' } });
  const pid = await gate.reached();
  await daemon.kill();
  await until(() => !isAlive(pid));
  renameSync(join(daemon.stateDir, 'secrets.key'), join(daemon.folder, 'secrets.key'));
  api = await apiClient(await daemon.start());
  t.has(await finishedJob(api, id), { outcome: 'timed_out', exit_code: 143 });
  const alert = await until(async () => (await alerts()).find(({ data }) => data.job_id === id));
  t.match(alert, { message: /timed out/, details: /begun.*may remain/s });
  t.match(await finishedJob(api, waiting.id), { exit_code: 126, output: /secrets\.key is missing/ });
  t.notOk(existsSync(ran));
});

/** A cgroup of the test's own, or undefined where it cannot make one. */
function makeCgroup() {
  try {
    const [, mount] = /^\S+ (\S+) cgroup2 /m.exec(readFileSync('/proc/mounts', 'utf8'));
    const [, own] = /^0::(.*)$/m.exec(readFileSync('/proc/self/cgroup', 'utf8'));
    const folder = join(mount, own, `deckhand-test-${process.pid}`);
    mkdirSync(folder);
    return folder;
  } catch {
    return undefined;
  }
}

const cgroup = makeCgroup();

t.test(
  'with cgroups, no child escapes a timeout',
  { skip: !cgroup && 'needs to make a cgroup' },
  async (t) => {
    await daemon.stop();
    await until(() => runnerPid(daemon) === undefined);
    await daemon.start({ JOB_CGROUPS: true });
    writeFileSync(join(cgroup, 'cgroup.procs'), String(daemon.pid));
    t.teardown(async () => {
      await daemon.destroy();
      await until(() => /populated 0/.test(readFileSync(join(cgroup, 'cgroup.events'), 'utf8')));
      rmdirSync(cgroup);
    });
    api = await apiClient(daemon);
    const job = await run('(env -i setsid sleep 600 >/dev/null 2>&1 & echo $!); sleep 600', { timeout: 2 });
    t.has(job, { outcome: 'timed_out', processes_may_remain: false });
    t.strictSame(pidsIn(job.output).map(isAlive), [false]);
  },
);
