import t from 'tap';
import { renderPhrase } from '../../../dist/common/phrase.js';
import { assess } from '../../../dist/features/disks/alerts.js';
import { placesIn } from '../../../dist/features/disks/membership.js';
import { newRecord, recordAfterAnswer } from '../../../dist/features/disks/records.js';
import { bootSteps } from '../../../dist/features/disks/replace/boot.js';
import { obstacleTo } from '../../../dist/features/disks/replace/redundancy.js';
import { capacityIn } from '../../../dist/features/disks/replace/sizes.js';
import { judgeSpares } from '../../../dist/features/disks/replace/stock.js';
import { parseLsblk } from '../../../dist/platform/host/disks/linux.js';
import { deviceFinder } from '../../../dist/platform/host/disks/list.js';
import { parseSmartAnswer } from '../../../dist/platform/host/disks/smartctl.js';
import { parsePoolStatus } from '../../../dist/platform/host/zpool/status.js';
import { vdevsOf } from '../../../dist/platform/host/zpool/tree.js';
import { ASLEEP, ataReport, nvmeReport, sasReport, saying } from '../../support/disks.js';
import { seeded } from '../../support/random.js';

const DAY = 86_400;

/** The verdict after these reports, which are a day apart unless a number of days stands between them. */
function verdict(...reports) {
  let [record, now] = [newRecord('id', { path: '/dev/x', type: '' }), 0];
  for (const report of reports) {
    if (typeof report === 'number') now += report * DAY;
    else record = recordAfterAnswer(record, parseSmartAnswer(JSON.stringify(report)), (now += DAY));
  }
  const { health, findings } = assess(record, { DISK_ALERT_CELSIUS: 55 });
  return [health, ...findings.map((finding) => renderPhrase(finding))].join(': ');
}

const ssd = (...attributes) => ataReport({ attributes, more: { rotation_rate: 0 } });

t.test('healthy disks of every protocol are quiet', async (t) => {
  for (const report of [
    ataReport({
      exit: 64,
      attributes: [
        [1, 'Raw_Read_Error_Rate', 2e8],
        [7, 'Seek_Error_Rate', 9e9],
        [188, 'Command_Timeout', '1 1 1'],
      ],
    }),
    ataReport({ exit: 4, reallocated: '0 (2000 0)', temperature: 55 }),
    ataReport({
      reallocated: 4,
      attributes: [
        [187, 'Reported_Uncorrect', 1],
        [199, 'UDMA_CRC_Error_Count', 3e6],
      ],
    }),
    ataReport({
      temperature: 255,
      attributes: [[190, 'Airflow_Temperature_Cel', 30, { when_failed: 'past' }]],
    }),
    ataReport({
      tests: [
        ['Short', 0x20],
        ['Extended', 0],
        ['Extended', 0x79],
      ],
    }),
    ataReport({ more: { smart_status: undefined } }),
    ssd([198, 'Host_Reads_GiB', 5000], [233, 'Media_Wearout_Indicator', 0, { value: 15 }]),
    ssd([233, 'NAND_Writes_GiB', 5, { value: 1 }]),
    nvmeReport({ temperature: 70, health: { percentage_used: 75, num_err_log_entries: 900 } }),
    nvmeReport({ more: { temperature: { current: 79, op_limit_max: 82 } } }),
    sasReport({ defects: 3 }),
  ])
    t.equal(verdict(report, report), 'healthy');
});

t.test('each kind of trouble', async (t) => {
  const failedTest = 'failing: Disk S1 has failed a self-test';
  const nvmeLog = { table: [null, { self_test_code: { string: 'Short' }, self_test_result: { value: 7 } }] };
  for (const [expected, ...reports] of [
    ['failing: Disk S1 says that it is failing', ataReport({ passed: false, exit: 8 })],
    [
      'failing: Disk S1 says that it is failing',
      ataReport({
        attributes: [[10, 'Spin_Retry_Count', 9, { when_failed: 'now', flags: { prefailure: true } }]],
      }),
    ],
    ['failing: Disk S1 says that it is failing', nvmeReport({ health: { critical_warning: 16 } })],
    [
      failedTest,
      ataReport({
        tests: [
          ['Short', 0],
          ['Extended', 0x79],
        ],
      }),
    ],
    [
      failedTest,
      sasReport({
        more: { scsi_self_test_0: { code: { string: 'Background long' }, result: { value: 7 } } },
      }),
    ],
    [failedTest, nvmeReport({ more: { nvme_self_test_log: nvmeLog } })],
    ['warning: Disk S1 has bad sectors', ataReport({ pending: 1 })],
    ['warning: Disk S1 has bad sectors', sasReport({ defects: 260, uncorrected: 535 })],
    [
      'warning: The errors of disk S1 are growing',
      ataReport({ reallocated: 4 }),
      ataReport({ reallocated: 5 }),
      20,
      ataReport({ reallocated: 5 }),
    ],
    [
      'healthy',
      ataReport({ reallocated: 4 }),
      ataReport({ reallocated: 5 }),
      30,
      ataReport({ reallocated: 5 }),
    ],
    ['healthy', ataReport(), ataReport({ serial: 'another in the same dock', reallocated: 5 })],
    ['warning: The errors of disk S1 are growing', nvmeReport(), nvmeReport({ health: { media_errors: 1 } })],
    [
      'warning: Disk S1 has used 92% of its rated endurance',
      ssd([177, 'Wear_Leveling_Count', 3000, { value: 8 }]),
    ],
    [
      'failing: Disk S1 has used 104% of its rated endurance',
      nvmeReport({ health: { percentage_used: 104 } }),
    ],
    ['warning: Disk S1 is at 56 °C', ataReport({ temperature: 56 })],
    ['warning: Disk S1 is at 68 °C', nvmeReport({ temperature: 68, health: { critical_warning: 2 } })],
    ['warning: Disk S1 has bad sectors', ataReport({ pending: 1 }), ASLEEP, saying('No such device')],
    ['healthy', ataReport(), ASLEEP],
    ['unknown', ataReport(), saying('Smartctl open device: /dev/x failed: No such device')],
    ['unknown', ASLEEP],
    ['unknown', saying('/dev/x: Unknown USB bridge', 1)],
    ['unknown', 'usage'],
  ])
    t.equal(verdict(...reports), expected);
});

function poolOf(rows, scan = 'none requested') {
  const table = rows.map((row) =>
    `\t  ${/^(logs|cache|spares)$/.test(row) ? `\b${row}` : row.replace(/ (ONLINE|DEGRADED|FAULTED|OFFLINE|UNAVAIL|REMOVED)(?! \d)/, ' $1 0 0 0')}`.replace(
      '  \b',
      '',
    ),
  );
  const status = parsePoolStatus(
    `  pool: tank\n  scan: ${scan}\nconfig:\n\n\tNAME STATE\n\ttank ONLINE 0 0 0\n${table.join('\n')}\n`,
  );
  return { ...status.get('tank'), name: 'tank', health: 'DEGRADED' };
}

function isAllowed(change, name, ...pool) {
  const reading = poolOf(...pool);
  return (
    obstacleTo(
      change,
      vdevsOf(reading.devices).find(({ device }) => device.name === name),
      reading,
    ) === undefined
  );
}

t.test('no step takes the last good copy', async (t) => {
  const mirror = (b) => ['mirror-0 ONLINE', '  a ONLINE', `  b ${b}`];
  const replacing = [
    'mirror-0 DEGRADED',
    '  a ONLINE',
    '  replacing-1 DEGRADED',
    '    old UNAVAIL',
    '    new ONLINE',
  ];
  const lone = ['replacing-0 ONLINE', '  old ONLINE', '  new ONLINE'];
  const resilver = 'resilver in progress since Mon Mar  2 10:00:00 2026';
  for (const [expected, ...args] of [
    [true, 'offline', 'a', mirror('ONLINE')],
    [false, 'offline', 'a', mirror('FAULTED')],
    [false, 'detach', 'a', mirror('ONLINE 0 0 3')],
    [true, 'detach', 'b', mirror('ONLINE 0 0 3')],
    [false, 'detach', 'a', mirror('ONLINE 0 0 0  (resilvering)'), resilver],
    [false, 'detach', 'a', mirror('ONLINE'), resilver],
    [true, 'detach', 'b', mirror('FAULTED')],
    [false, 'detach', 'b', ['mirror-0 DEGRADED', '  a ONLINE 9 0 0', '  b OFFLINE']],
    [false, 'offline', 'a', replacing, resilver],
    [true, 'detach', 'new', replacing, resilver],
    [false, 'replace', 'old', replacing, resilver],
    [false, 'detach', 'old', lone, resilver],
    [false, 'offline', 'a', ['a ONLINE', 'b ONLINE']],
    [true, 'replace', 'a', ['a ONLINE']],
    [false, 'detach', 'a', ['raidz2-0 ONLINE', '  a ONLINE', '  b ONLINE', '  c ONLINE']],
    [true, 'offline', 'l', ['a ONLINE', 'logs', 'l ONLINE']],
    [false, 'replace', 'c', ['a ONLINE', 'cache', 'c FAULTED']],
  ])
    t.equal(isAllowed(...args), expected, JSON.stringify(args));
});

t.test('a disk of any raidz or dRAID may go offline just while parity is left', async (t) => {
  const random = seeded(17).float;
  const wrong = [];
  for (let round = 0; round < 300; round++) {
    const parity = 1 + Math.floor(random() * 3);
    const others = Array.from(
      { length: 5 },
      () => ['ONLINE', 'ONLINE', 'FAULTED', 'OFFLINE', 'ONLINE 1 0 0'][Math.floor(random() * 5)],
    );
    const group = random() < 0.5 ? `raidz${parity}-0` : `draid${parity}:2d:6c:0s-0`;
    const rows = [`${group} ONLINE`, '  a ONLINE', ...others.map((state, index) => `  d${index} ${state}`)];
    if (isAllowed('offline', 'a', rows) !== others.filter((state) => state !== 'ONLINE').length < parity)
      wrong.push(rows);
  }
  t.strictSame(wrong, []);
});

t.test('a dead disk keeps its place when another disk gets its name', async (t) => {
  let records = [];
  const see = (serials, rows) => {
    const blockdevices = Object.entries(serials).map(([name, serial]) => ({
      name: `/dev/${name}`,
      type: 'disk',
      size: 100,
      serial,
    }));
    const listing = {
      find: deviceFinder(parseLsblk(JSON.stringify({ blockdevices }))),
      idOf: ({ disk }) => disk.serial,
    };
    records = [...placesIn(poolOf(rows), records, listing)].map(([id, pools]) => ({ id, pools }));
    return Object.fromEntries(records.map(({ id, pools }) => [id, pools.map(({ device }) => device).join()]));
  };
  const dead = '123 UNAVAIL 0 0 0  was /dev/sda1';
  t.strictSame(see({ sda: 'Y' }, [dead]), {}, 'a name alone proves nothing');
  see({ sda: 'X', sdb: 'Y' }, ['sda ONLINE', 'sdb ONLINE']);
  t.strictSame(
    see({ sda: 'Z', sdb: 'Y' }, ['sda REMOVED', 'sdb ONLINE']),
    { X: 'sda', Y: 'sdb' },
    'a hot swap',
  );
  t.strictSame(see({ sda: 'Y' }, [dead, 'sda ONLINE']), { X: '123', Y: 'sda' }, 'a reboot');
  t.strictSame(see({ sda: 'Y' }, [dead, 'sda FAULTED']), { X: '123', Y: 'sda' }, 'a second failure');
});

t.test('the size of a spare comes from its name, or from a disk of its model', async (t) => {
  for (const [text, bytes] of [
    ['Exos X16 16TB SAS 12Gb/s 256MB cache', 16e12],
    ['HP 600GB 6G SAS 10K', 600e9],
    ['SSD 1,92 TB', 1.92e12],
    ['1,200 GB', 1.2e12],
    ['Red 4T', 4e12],
    ['2 TiB', 2 ** 41],
    ['ST4000NM0035 SATA 6Gbps', null],
    ['WD 12G 3.5"', null],
  ])
    t.equal(capacityIn(text), bytes, text);
  const stock = ['2 TB', 'Spare', '8 TB', 'Seagate ST4000NM0035', '4 TB'].map((item) => ({
    item,
    part_number: '',
    notes: '',
  }));
  t.strictSame(
    judgeSpares(stock, 4_000_787_030_016, [{ model: 'ST4000NM0035', size_bytes: 4_000_787_030_016 }]).map(
      ({ item, large_enough }) => `${item} ${large_enough}`,
    ),
    ['4 TB true', 'Seagate ST4000NM0035 true', '8 TB true', 'Spare null', '2 TB false'],
  );
});

t.test("what a boot pool's new disk needs", async (t) => {
  const on = (path, ...children) => ({ disk: { path, children } });
  const steps = (...args) =>
    bootSteps(on('/dev/good'), ...args)
      .map((step) => renderPhrase(step))
      .join('\n');
  t.match(steps(undefined, 'freebsd'), /gpart backup \/dev\/good .*\n.*gpart bootcode/);
  t.match(steps(on('/dev/new'), 'linux'), /\/dev\/new has no boot partition/);
  t.match(
    steps(on('/dev/new', { isBootPartition: true }), 'linux'),
    /^Install the boot loader on \/dev\/new/,
  );
});
