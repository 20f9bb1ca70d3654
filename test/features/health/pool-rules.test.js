// From what zpool, zfs and df print to the alerts, without a daemon.
import { setImmediate as tick } from 'node:timers/promises';
import t from 'tap';
import { renderPhrase } from '../../../dist/common/phrase.js';
import { HealthAlerts } from '../../../dist/features/health/alerts/watch.js';
import { selectFileSystems } from '../../../dist/features/health/file-systems.js';
import { SystemMonitor } from '../../../dist/features/health/monitor.js';
import { PoolMemory } from '../../../dist/features/health/pools/memory.js';
import { lastScrubCommand } from '../../../dist/features/health/pools/record.js';
import { scrubWorker } from '../../../dist/features/snapshots/scrub.js';
import { parseDf } from '../../../dist/platform/host/file-systems.js';
import { parsePoolHistory } from '../../../dist/platform/host/zpool/history.js';
import { until } from '../../support/wait.js';
import { ago, DAY, GIB, historyLine, standInZpool } from '../../support/zpool.js';

const zpool = standInZpool();
Object.assign(process.env, zpool.env);
const showDf = (...rows) =>
  zpool.install(
    'df',
    `printf '%s\\n' 'Filesystem Type' '/dev/a ext4 1000 10 990 1% /' ${rows.map((row) => `'${row}'`).join(' ')}`,
  );
const scrubbed = (secondsAgo, repaired = '0B', errors = 0) =>
  `scrub repaired ${repaired} in 05:00:00 with ${errors} errors on ${ago(secondsAgo)}`;
const paused = (secondsAgo) =>
  `scrub paused since ${ago(secondsAgo)}\n\tscrub started on ${ago(secondsAgo + 60)}\n\t0B repaired, 50.00% done`;

/** `see(pools)` reads the host and gives its open alerts by family. `told` has each raise and recovery. */
function watchHost() {
  showDf();
  // Every reading is a whole one.
  const settings = {
    STATE_POLL_SECONDS: 0,
    ZPOOL_TIMEOUT_SECONDS: 60,
    FILE_SYSTEM_ALERT_PERCENT: 90,
    SCRUB_ALERT_DAYS: 35,
  };
  const [open, told, memory] = [new Map(), [], new PoolMemory(() => {})];
  const log = { error: ({ err }) => t.fail(err.stack), warn() {} };
  const system = new SystemMonitor({ settings, memory, log });
  const reconcile = (family, current, { absent }) => {
    // With polls this short, a busy machine alone can raise that one.
    const tell = (text) => family === 'HostUnreadAlert' || told.push(renderPhrase(text));
    for (const alert of current) {
      const before = open.get(alert.key);
      if (!before || before.cause !== alert.cause || before.severity > alert.severity) tell(alert.message);
      open.set(alert.key, alert);
    }
    for (const [key, alert] of open) {
      if (key.split('?')[0] !== family || current.includes(alert)) continue;
      const verdict = absent(alert);
      if (verdict !== 'keep') open.delete(key);
      if (verdict !== 'keep' && verdict !== 'forget') tell(verdict === 'clear' ? alert.recovery : verdict);
    }
  };
  const advisor = { identify() {}, advise: async () => new Map() };
  const certificate = { expiresAt: new Date(Date.now() + 400 * DAY * 1000) };
  new HealthAlerts({ alerts: { reconcile }, system, memory, advisor, certificate, settings, log });
  const see = async (pools, scripts) => {
    if (pools) zpool.show(pools, scripts);
    // On a busy machine a reading may go on with the last answer of a slow program.
    for (let began = 0; Date.now() - began > 1500; await system.refresh()) began = Date.now();
    await tick();
    const paragraphs = ({ details = [] }) =>
      details.map((each) => each.preformatted ?? renderPhrase(each)).join('\n');
    return Object.fromEntries(
      [...open].map(([key, alert]) => [
        key.split('?')[0],
        { ...alert, message: renderPhrase(alert.message), details: paragraphs(alert) },
      ]),
    );
  };
  const severities = async (...args) =>
    Object.fromEntries(
      Object.entries(await see(...args)).map(([family, { severity }]) => [family, severity]),
    );
  return { see, severities, told, system, memory };
}

t.test('a healthy pool is quiet', async (t) => {
  const { see, told } = watchHost();
  for (const pool of [
    { age: 34 * DAY },
    { age: 900 * DAY, readOnly: true, guid: 2 },
    { age: 900 * DAY, guid: 3, scan: `scrub in progress since ${ago(60)}\n\t0B repaired, 1.00% done` },
    { age: 900 * DAY, scan: scrubbed(34 * DAY) },
    { scan: paused(7 * 3600) },
    {
      status:
        'Some supported and requested features are not enabled on the pool.\n\tThe pool can still be used.',
    },
    { status: 'Some supported features are not enabled on the pool. The pool can\n\tstill be used.' },
    { status: 'The pool is formatted using a legacy on-disk format.  The pool can\n\tstill be used.' },
    { status: 'The pool is formatted using an older on-disk format.  The pool can\n\tstill be used.' },
    { devices: ['sda ONLINE 0 0 0', 'spares', 'sdb AVAIL', "sdc INUSE in use by pool 'other'"] },
    { percent: 70, dedup: '10.00x', used: 700 * GIB, available: 27 * GIB },
    {
      datasets: [
        { name: 'tank/ct', used: 125 * GIB, referenced: 5 * GIB, available: 5 * GIB, refquota: 10 * GIB },
      ],
    },
    {
      datasets: [
        { name: 'tank/thick', used: 10 * GIB, referenced: GIB, available: 9 * GIB, quota: 10 * GIB },
      ],
    },
  ])
    await see(pool);
  t.strictSame(told, []);
});

t.test('what ZFS says of an ONLINE pool with no errors raises an alert with its words', async (t) => {
  const { see, system } = watchHost();
  for (const [severity, status] of [
    [
      'WARNING',
      'One or more devices has experienced an unrecoverable error.  An\n\tattempt was made to correct it.',
    ],
    [
      'WARNING',
      'One or more devices have been sequentially resilvered, scrubbing\n\tthe pool is recommended.',
    ],
    [
      'WARNING',
      'One or more devices are configured to use a non-native block size.\n\tExpect reduced performance.',
    ],
    ['WARNING', 'Mismatch between pool hostid and system hostid on imported pool.'],
    [
      'WARNING',
      'Errata #4 detected.\n\tExisting encrypted snapshots and bookmarks contain an on-disk incompatibility.',
    ],
    [
      'WARNING',
      'This pool has a compatibility list specified, but it could not be\n\tread/parsed at this time.',
    ],
    [
      'WARNING',
      "One or more features are enabled on the pool despite not being\n\trequested by the 'compatibility' property.",
    ],
    ['WARNING', 'Something that a later ZFS will say.'],
    ['PROBLEM', 'One or more devices are faulted in response to IO failures.'],
    ['PROBLEM', 'The pool is suspended because multihost writes failed or were delayed;'],
    ['PROBLEM', 'An intent log record could not be read.'],
  ]) {
    const words = status.replace(/\s+/g, ' ');
    t.match(
      (await see({ status })).PoolStatusAlert,
      { severity, details: `${words}\nDo as it says.` },
      words,
    );
    t.equal(system.current().priority, severity === 'PROBLEM' ? 9 : 3);
  }
  const resilvering = 'One or more devices is currently being resilvered.';
  t.ok((await see({ status: resilvering })).PoolStatusAlert, 'another reason only hides it');
  t.strictSame(await see({}), {});
});

t.test("a disk's note is in the alert", async (t) => {
  const devices = [
    'mirror-0 DEGRADED 0 0 0',
    '  sda DEGRADED 0 0 0  too many slow I/Os',
    '  sdb ONLINE 0 0 0',
  ];
  const { PoolHealthAlert: alert } = await watchHost().see({ health: 'DEGRADED', devices });
  t.equal(alert.details, 'Disk sda is DEGRADED: too many slow I/Os.');
});

t.test('what a scrub found stands until a whole scrub is clean', async (t) => {
  const { see, severities, told, system } = watchHost();
  t.strictSame(await severities({ scan: scrubbed(300, '212M') }), { PoolScanAlert: 'WARNING' });
  t.strictSame(await severities({ scan: scrubbed(200, '0B', 4) }), { PoolScanAlert: 'PROBLEM' });
  t.equal(system.current().priority, 9);
  for (const scan of [
    `scrubbed 2 error blocks in 0 days 00:00:01 on ${ago(100)}`,
    `scrub in progress since ${ago(90)}`,
    `scrub canceled on ${ago(80)}`,
  ])
    t.strictSame(await severities({ scan }), { PoolScanAlert: 'PROBLEM' }, scan);
  await see({ scan: scrubbed(10) });
  t.strictSame(told, [
    'The scrub of tank had to repair 212M',
    'Pool tank has damage that ZFS could not repair',
    'The last scrub of tank found nothing wrong',
  ]);
  const old = {
    scan: `scrub completed after 0h1m with 0 errors on ${ago(5)}`,
    devices: ['sda ONLINE 0 0 0  64K repaired'],
  };
  t.equal((await see(old)).PoolScanAlert.message, 'The scrub of tank had to repair 64.0K');
});

t.test('scrubs that are paused or overdue', async (t) => {
  const { see, severities } = watchHost();
  const age = 400 * DAY;
  t.strictSame(await severities({ age }), { ScrubOverdueAlert: 'WARNING' }, 'never scrubbed');
  t.strictSame(await severities({ age, scan: scrubbed(36 * DAY) }), { ScrubOverdueAlert: 'WARNING' });
  const errorScrub = `scrubbed 2 error blocks in 0 days 00:00:01 on ${ago(60)}`;
  t.ok((await see({ age, scan: errorScrub })).ScrubOverdueAlert, 'an error scrub is no whole scrub');
  t.has(await severities({ age, scan: paused(9 * 3600) }), {
    ScrubPausedAlert: 'WARNING',
    ScrubOverdueAlert: 'WARNING',
  });
  t.strictSame(await severities({ age, scan: scrubbed(60) }), {});
  t.strictSame(await severities({ age, scan: errorScrub }), {}, 'the last whole scrub is remembered');
});

t.test('a scrub dated in the future counts from when it was seen', async (t) => {
  const { see, system } = watchHost();
  await see({ scan: scrubbed(-365 * DAY) });
  t.ok(system.current().pools[0].unscrubbed_since <= Date.now() / 1000);
});

t.test('a resilver is told once, unless a command asked for it', async (t) => {
  const { see, told, system } = watchHost();
  const [running, ended] = [
    `resilver in progress since ${ago(180)}`,
    `resilvered 3.10G in 00:02:00 with 0 errors on ${ago(60)}`,
  ];
  const pools = (scan) => [
    {
      name: 'asked',
      guid: 1,
      scan,
      age: 400 * DAY,
      history: [historyLine(9 * DAY, 'zpool scrub asked'), historyLine(181, 'zpool online asked sdb')],
    },
    { name: 'tank', guid: 2, scan },
    { name: 'old', guid: 3, scan: 'resilvered 1G in 00:02:00 with 0 errors on Sun Mar  1 00:34:02 2020' },
  ];
  const history = `[ "$2" != asked ] || echo '${pools()[0].history.join('\n')}'`;
  await see(pools(running), { history });
  await until(() => system.current().pools.every(({ last_resilver }) => last_resilver.requested !== null));
  await see(pools(ended), { history });
  await see(pools(scrubbed(1)), { history });
  t.strictSame(told, ['Pool tank had a resilver that nobody asked for']);
});

t.test('only a whole scrub that nobody stopped counts in the history', async (t) => {
  const lines = ['scrub -w a', 'scrub a', 'scrub -s a', 'scrub -e a'].map(
    (each, day) => `2026-03-0${day + 1}.00:00:00 zpool ${each}`,
  );
  t.equal(lastScrubCommand(parsePoolHistory(lines.join('\n'))), new Date(2026, 2, 1).getTime() / 1000);
});

t.test('fullness is judged by what can still be written', async (t) => {
  for (const percent of [96, 35]) {
    const { see, severities } = watchHost();
    showDf('tank zfs 2464153600 2464153600 0 100% /tank');
    t.strictSame(await severities({ percent, available: 0 }), { PoolCapacityAlert: 'PROBLEM' });
    t.ok(
      (await see({ percent: 35 }, { zfs: 'exit 1' })).PoolCapacityAlert,
      'zpool list alone does not clear it',
    );
  }
});

t.test('a value that hovers at a threshold is told once', async (t) => {
  const { see, told } = watchHost();
  for (const percent of [90, 91, 89, 91, 98, 97, 98, 96, 98, 87]) {
    showDf(`/dev/b ext4 100 ${percent} ${100 - percent} ${percent}% /var`);
    await see({
      percent,
      datasets: [{ name: 'tank/a', used: percent, available: 100 - percent, quota: 100 }],
    });
  }
  t.strictSame(
    told.filter((text) => text.startsWith('Pool')),
    ['Pool tank is 91% full', 'Pool tank is 98% full', 'Pool tank is down to 87% full'],
  );
  t.equal(told.length, 9, 'and so are quotas and file systems');
});

t.test('a row that df drops, or a df that fails, clears nothing', async (t) => {
  const { see, severities } = watchHost();
  showDf('/dev/ada0p4 ufs     10143484 9800000 -467992   105%   /var');
  t.has((await see({})).FileSystemFullAlert, { severity: 'PROBLEM', data: { mount: '/var' } });
  showDf();
  t.strictSame(await severities(), { FileSystemFullAlert: 'PROBLEM' });
  zpool.install('df', 'exit 1');
  t.strictSame(await severities(), { FileSystemFullAlert: 'PROBLEM', HostUnreadAlert: 'WARNING' });
  showDf('/dev/ada0p4 ufs 10143484 100 9000000 1% /var');
  t.strictSame(await severities(), {});
});

t.test('one of over 100 file systems is seen to have room again', async (t) => {
  const rows = (first) =>
    parseDf(
      Array.from(
        { length: 150 },
        (_, n) => `/dev/d${n} ext4 100 ${n ? 50 : first} ${n ? 50 : 100 - first} 1% /my disk ${n}`,
      ).join('\n'),
    );
  const next = selectFileSystems(rows(1), selectFileSystems(rows(99), []));
  t.has(next[0], { mount: '/my disk 0', used_percent: 1 });
  t.equal(next.length, 100);
});

t.test('a pool that is not seen has not recovered', async (t) => {
  const { severities, told, system } = watchHost();
  const sick = {
    percent: 95,
    scan: scrubbed(60, '1K'),
    devices: ['sda ONLINE 0 0 1', 'cache', 'sdb REMOVED 0 0 0'],
  };
  const before = await severities(sick);
  t.equal(Object.keys(before).length, 4);
  t.strictSame(await severities(sick, { status: 'true' }), { ...before, HostUnreadAlert: 'WARNING' });
  t.has(await severities({ ...sick, health: 'UNAVAIL', devices: [] }), {
    ...before,
    PoolHealthAlert: 'PROBLEM',
  });
  zpool.become('echo "internal error" >&2; exit 1');
  t.equal(Object.keys(await severities()).length, 5);
  t.has(await severities([]), { ...before, PoolHealthAlert: 'PROBLEM', PoolMissingAlert: 'PROBLEM' });
  t.equal(system.current().priority, 9);
  t.strictSame(
    told.filter((text) => /^Pool.*(again|any more|down to)/.test(text)),
    [],
  );
  t.strictSame(await severities({ name: 'renamed', scan: scrubbed(1) }), {}, 'a new name for the same pool');
});

t.test('a scheduled scrub', async (t) => {
  const { system, memory, see } = watchHost();
  const run = () =>
    scrubWorker(system)(
      { definition: { dataset: 'tank' } },
      { startedAt: Math.floor(Date.now() / 1000) - 1, resumed: false },
    );

  await see({ readOnly: true });
  t.match(await run(), { ok: true, message: /^Skipped.*read-only/ });
  t.strictSame(zpool.changes(), [], 'leaves a read-only pool alone');

  await see({ scan: paused(90 * DAY) });
  const outcome = run();
  await until(() => zpool.changes().includes('scrub tank'), 'the paused scrub to be resumed');
  zpool.become('exit 1');
  await until(() => system.current().zfs === 'unresponsive');
  zpool.show({ scan: scrubbed(0, '212M') });
  t.match(
    await outcome,
    { ok: true, message: /had to repair 212M/ },
    'outlasts a zpool that does not answer',
  );

  await see([]);
  await t.rejects(run(), /not imported/);
  memory.setRemovable('tank', true);
  t.match(await run(), { ok: true, message: /removable/ });
});
