// The texts are written after OpenZFS's source. Only zfs-fuse runs here: see test/features/health/pools.test.js.
import { seeded } from '../../../support/random.js';
import t from 'tap';
import { poolPriority } from '../../../../dist/features/health/priority.js';
import { parsePoolList } from '../../../../dist/platform/host/zpool/list.js';
import { parsePoolStatus } from '../../../../dist/platform/host/zpool/status.js';

process.env.TZ = 'UTC';

const STATUS = `  pool: My Pool:1
 state: DEGRADED
status: One or more devices is currently being resilvered.
\tnote: it goes on.
action: Wait for the resilver to complete.
  scan: scrub repaired 0B in 00:10:01 with 0 errors on Sun Mar  1 00:34:02 2026
  scan: resilver (mirror-0) in progress since Mon Mar  2 10:00:00 2026
\t1.2T / 2T scanned at 1G/s, 1T / 2T issued at 500M/s
\t512G resilvered, 103.25% done, no estimated completion time
checkpoint: created Sun Mar  1 00:00:00 2026, consumes 1M
config:

\tNAME                        STATE     READ WRITE CKSUM
\tMy Pool:1                   DEGRADED     0     0     0
\t  mirror-0                  DEGRADED     0     0     0
\t    replacing-0             DEGRADED     0     0     0
\t      1234567890            UNAVAIL      0     0     0  was /dev/ada0p3
\t      /srv/my ONLINE disk   ONLINE       0     0     0  (resilvering)
\t    ada1                    FAULTED      3 1.50K     0  too many errors
\tlogs\t
\t  nvd0                      ONLINE       0     0     2
\tcache
\t  nvd1                      REMOVED      0     0     0
\tspares
\t  ada5                      AVAIL
\t  ada6                      INUSE     currently in use

errors: 12 data errors, use '-v' for a list

  pool: zroot
 state: ONLINE
  scan: none requested
config:

\tNAME        STATE     READ WRITE CKSUM
\tzroot       ONLINE       0     0     0
\t  da0p4     ONLINE       0     0     0

errors: No known data errors
`;

t.test('devices keep their tree, role, counts and note', async (t) => {
  const pools = parsePoolStatus(STATUS);
  t.strictSame([...pools.keys()], ['My Pool:1', 'zroot']);
  const pool = pools.get('My Pool:1');
  t.strictSame(
    pool.devices.map((row) =>
      [
        row.name,
        row.depth,
        row.leaf,
        row.role,
        row.state,
        row.read_errors,
        row.write_errors,
        row.checksum_errors,
        row.note,
      ].join('|'),
    ),
    [
      'mirror-0|0|false|data|DEGRADED|0|0|0|',
      'replacing-0|1|false|data|DEGRADED|0|0|0|',
      '1234567890|2|true|data|UNAVAIL|0|0|0|was /dev/ada0p3',
      '/srv/my ONLINE disk|2|true|data|ONLINE|0|0|0|(resilvering)',
      'ada1|1|true|data|FAULTED|3|1536|0|too many errors',
      'nvd0|0|true|logs|ONLINE|0|0|2|',
      'nvd1|0|true|cache|REMOVED|0|0|0|',
      'ada5|0|true|spares|AVAIL|0|0|0|',
      'ada6|0|true|spares|INUSE|0|0|0|currently in use',
    ],
  );
  t.equal(pool.explanation, 'One or more devices is currently being resilvered. note: it goes on.');
  t.equal(pool.data_errors, 12);
  t.hasStrict(pool.scan, { kind: 'resilver', state: 'running', percent_done: 100, ended_at: null });
  t.hasStrict(pools.get('zroot'), { scan: null, data_errors: 0, explanation: '' });
});

t.test('scans in the words of each generation', async (t) => {
  const ended_at = Date.UTC(2026, 2, 1, 0, 34, 2) / 1000;
  const on = 'on Sun Mar  1 00:34:02 2026';
  for (const [line, expected] of [
    [`  scan: scrub repaired 0 in 1h2m with 0 errors ${on}`, { kind: 'scrub', state: 'finished', ended_at }],
    [
      ` scrub: resilver completed after 0h0m with 0 errors ${on}`,
      { kind: 'resilver', state: 'finished', ended_at },
    ],
    [`  scan: resilvered 1G in 0 days 00:01:00 with 0 errors ${on}`, { kind: 'resilver', state: 'finished' }],
    [`  scan: scrub canceled ${on}`, { state: 'canceled', ended_at }],
    [` scrub: scrub stopped after 0h1m with 0 errors ${on}`, { state: 'canceled' }],
    [' scrub: scrub in progress for 0h1m, 12,50% done, 0h7m to go', { state: 'running', percent_done: 12.5 }],
    [
      `  scan: scrub paused since Mon Mar  2 10:00:00 2026\n\tscrub started ${on}`,
      { state: 'paused', ended_at: null, started_at: ended_at, paused_at: Date.UTC(2026, 2, 2, 10) / 1000 },
    ],
    [
      `  scan: thorough scrub repaired 1.50K in 2 days 00:00:02 with 4 errors ${on}\n    scan warning: skipped blocks`,
      { kind: 'scrub', state: 'finished', repaired_bytes: 1536, errors: 4, started_at: ended_at - 172_802 },
    ],
    [
      `  scan: scrub in progress since ${on.slice(3)}\n\t1T / 2T scanned\n\t12K repaired, 50.00% done, 1 days 01:00:05 to go`,
      { state: 'running', repaired_bytes: 12_288, seconds_left: 90_005, started_at: ended_at },
    ],
    [
      `  scan: resilvered (draid1:2d:5c:1s-0) 1G in 00:01:00 with 2 errors ${on}`,
      { kind: 'resilver', errors: 2 },
    ],
    [`  scan: resilver (mirror-0) canceled ${on}`, { kind: 'resilver', state: 'canceled' }],
    [
      ` scrub: scrubbed 2 error blocks in 0 days 00:00:01 ${on}`,
      { kind: 'error_scrub', state: 'finished', errors: 0 },
    ],
    [` scrub: error scrub canceled ${on}`, { kind: 'error_scrub', state: 'canceled' }],
    [
      ` scrub: error scrub in progress since ${on.slice(3)}\n\t5.00% done`,
      { kind: 'error_scrub', state: 'running' },
    ],
    [
      ` scrub: error scrub paused since ${on.slice(3)}`,
      { kind: 'error_scrub', state: 'paused', paused_at: ended_at },
    ],
  ]) {
    t.hasStrict(parsePoolStatus(`  pool: a\n${line}\nconfig:\n`).get('a').scan, expected, line.trim());
  }
});

t.test('data errors show without the right to list them', async (t) => {
  const denied = 'errors: List of errors unavailable: permission denied';
  const corrupt = 'status: One or more devices has experienced an error resulting in data\n\tcorruption.';
  t.equal(parsePoolStatus(`  pool: a\n${corrupt}\n${denied}\n`).get('a').data_errors, 1);
  t.equal(parsePoolStatus(`  pool: a\n${denied}\n`).get('a').data_errors, 0);
});

t.test('priorities', async (t) => {
  const well = {
    ...parsePoolStatus(STATUS).get('zroot'),
    health: 'ONLINE',
    used_percent: 90,
    last_scrub: null,
  };
  const withDisk = (change) => ({ ...well, devices: [{ ...well.devices[0], ...change }] });
  t.equal(poolPriority(well), 0);
  t.equal(poolPriority(withDisk({ checksum_errors: 1 })), 3);
  t.equal(poolPriority(withDisk({ role: 'cache', state: 'REMOVED' })), 3);
  t.equal(poolPriority({ ...withDisk({ read_errors: 1 }), used_percent: 91 }), 6);
  t.equal(poolPriority({ ...well, data_errors: 1 }), 9);
  t.equal(poolPriority({ ...well, health: 'SUSPENDED', used_percent: 99 }), 9);
});

t.test('mangled output gives sound values or the one known error', async (t) => {
  const random = seeded(7).float;
  const table = 'NAME SIZE ALLOC FREE CAP DEDUP HEALTH ALTROOT\ntank 1G 1M 1G 0% 1.00x ONLINE -\n';
  const mangle = (text) => {
    const at = () => Math.floor(random() * text.length);
    return text.slice(0, at()) + text.slice(at(), at()) + text.slice(at());
  };
  const unsound = [];
  const check = (key, value) => (typeof value === 'number' && !(value >= 0) && unsound.push(key), value);
  for (let round = 0; round < 1000; round += 1) {
    JSON.stringify([...parsePoolStatus(mangle(STATUS))], check);
    try {
      JSON.stringify(parsePoolList(mangle(table)), check);
    } catch (error) {
      if (!error.message.startsWith('Expected a table')) unsound.push(error.message);
    }
  }
  t.strictSame(unsound, []);
});
