import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { execaSync } from 'execa';
import t from 'tap';
import { startDaemon } from '../../support/daemon.js';
import { scratchFolder } from '../../support/folders.js';
import { jobClient, runnerPid, shell } from '../../support/jobs.js';
import { signal, withDescendants } from '../../support/processes.js';
import { seeded } from '../../support/random.js';
import { until } from '../../support/wait.js';

const FAULTS = {
  daemon: async (daemon) => daemon.kill().then(() => daemon.start()),
  runner: (daemon) => [runnerPid(daemon)].filter(Boolean).forEach((pid) => signal(pid, 'SIGKILL')),
  database: (daemon) => withDescendants([daemon.postgresPid]).forEach((pid) => signal(pid, 'SIGKILL')),
};
const ROUNDS = Number(process.env.FAULT_ROUNDS ?? 1);
const JOBS_PER_FAULT = 30;

t.test('under kill -9 in mid-burst, no job runs twice and each finishes once', async (t) => {
  const daemon = await startDaemon(t, { settings: { JOB_CONCURRENCY: 4 } });
  const random = seeded(ROUNDS);
  const tally = join(daemon.folder, 'tally');
  const runs = () => readFileSync(tally, { encoding: 'utf8', flag: 'a+' }).split('\n').slice(0, -1);
  const names = [];
  for (const fault of random.shuffle(Array(ROUNDS).fill(Object.values(FAULTS)).flat())) {
    const batch = random.array(JOBS_PER_FAULT, (index) => `job-${names.length + index}`);
    const request = Object.fromEntries(batch.map((name) => [name, shell(`echo ${name} >> ${tally}`)]));
    const due = runs().length + random.int(0, JOBS_PER_FAULT / 2);
    await until(async () => {
      const { status } = await daemon.http('PUT', '/rpc/dispatcher', { body: { action: 'run', ...request } });
      return status === 200;
    });
    names.push(...batch);
    await until(() => runs().length >= due);
    await fault(daemon);
  }
  const socket = await until(() => daemon.connect().catch(() => undefined));
  await until(async () => !(await socket.call('rpc/dispatcher', { action: 'list' })).jobs.no_queue);

  const replay = await jobClient(daemon, { since: 0 });
  await Promise.all(names.map(replay.finished));
  const ran = runs();
  t.equal(new Set(ran).size, ran.length, 'none ran twice');
  const histories = new Set(
    names.map((name) => {
      const events = replay.eventsOf(name).map(({ state, outcome }) => outcome ?? state);
      return `${events.join(' ')}${events.includes('succeeded') && !ran.includes(name) ? ' without running' : ''}`;
    }),
  );
  histories.delete('pending running interrupted');
  t.strictSame([...histories], ['pending running succeeded']);
});

const canMount = execaSync('unshare', ['-m', 'true'], { reject: false }).exitCode === 0;

t.test(
  'a full spool costs output, but no job its result',
  { skip: !canMount && 'needs root on Linux' },
  async (t) => {
    const STATE_DIR = join(scratchFolder(), 'state');
    const spool = join(STATE_DIR, 'jobs');
    mkdirSync(spool, { recursive: true });
    const wrap = [
      'unshare',
      '-m',
      'sh',
      '-c',
      'mount -t tmpfs -o size=128k,nr_inodes=40 none "$0" && exec "$@"',
      spool,
    ];
    const daemon = await startDaemon(t, { wrap, settings: { STATE_DIR } });
    const inside = `/proc/${daemon.pid}/root${spool}`;
    const jobs = await jobClient(daemon);

    const flood = shell('yes | head -c 1000000; exit 5');
    t.has(await jobs.run(flood), { exit_code: 5, [`truncated/${flood}`]: 'true' });
    t.has(await jobs.run(['echo a', shell('exit 6')]), { exit_code: 6 });

    await until(() => readdirSync(`${inside}/records`).length === 0);
    for (let index = 0; index < 40; index++) {
      await writeFile(`${inside}/filler-${index}`, '').catch(() => {});
    }
    const refused = await jobs.run('true');
    t.has(refused, { outcome: 'failed', exit_code: 126 }, 'a job that cannot be recorded does not start');
  },
);
