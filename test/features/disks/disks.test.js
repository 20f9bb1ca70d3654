import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { ASLEEP, ataReport, nvmeReport, standInDisks } from '../../support/disks.js';
import { scrape, watchAlerts, withoutPromtool } from '../../support/host.js';
import { until } from '../../support/wait.js';
import { standInZpool } from '../../support/zpool.js';

const [zpool, host] = [standInZpool(), standInDisks()];
const ROWS = [
  { name: '/dev/fakea', serial: 'AAA' },
  { name: '/dev/fakeb', serial: 'BBB' },
  { name: '/dev/fakec', serial: 'CCC', smart: ASLEEP },
  { name: '/dev/faken', serial: 'NNN', model: 'ACME NV', tran: 'nvme', smart: nvmeReport({ serial: 'NNN' }) },
];
const mirror = (b) => ['mirror-0 ONLINE 0 0 0', '  fakea ONLINE 0 0 0', `  ${b}`];
zpool.show({ devices: mirror('fakeb ONLINE 0 0 0') });
host.show(ROWS);
const daemon = await startDaemon(t, {
  env: { PATH: `${host.env.PATH.split(':')[0]}:${zpool.env.PATH}` },
  settings: host.settings,
});
const api = await apiClient(daemon);
const alerts = watchAlerts(api);
const disk = (name, matches) =>
  until(async () => {
    const { body, status } = await api.get(`/api/disks/${name}`);
    return status === 200 && matches(body) && body;
  }, `the disk ${name} to match ${matches}`);
const tests = () => host.calls().filter((call) => call.includes('--test='));

t.test('disks are listed with their pool and health, and a sleeping one sleeps on', async (t) => {
  t.has(await disk('AAA', ({ health, pools }) => health === 'healthy' && pools.length > 0), {
    id: 'ACME_HD4000_AAA',
    size_bytes: 4e12,
    temperature: 30,
    pools: [{ pool: 'tank', role: 'data', device: 'fakea' }],
  });
  t.has(await disk('fakec', ({ smart_state }) => smart_state === 'asleep'), {
    health: 'unknown',
    temperature: null,
  });
  await disk('NNN', ({ smart }) => smart?.wear_percent === 3);
  t.match(
    (await daemon.cli(['disks'])).stdout,
    /^\/dev\/fakea +ACME HD4000 +AAA +3.6 TiB +- +tank +30 °C +healthy$/m,
  );
  t.strictSame(
    host.calls().filter((call) => !/--scan|--nocheck=standby.*--device=(sat|nvme)/.test(call)),
    [],
  );
  t.strictSame(
    Object.values((await api.get('/api/alerts/')).body).filter(({ key }) => /^(Disk|Pool)/.test(key)),
    [],
  );
  t.equal((await api.get('/api/disks/nothing')).status, 404);
});

t.test(
  'growing errors raise an alert that a hung smartctl does not clear, and that stalls no other disk',
  async (t) => {
    host.report('fakeb', ataReport({ serial: 'BBB', reallocated: 8 }));
    const alert = await alerts.raised('DiskErrorsAlert?disk=ACME_HD4000_BBB');
    t.match(
      alert.details,
      /serial number BBB.*Pool tank has it as fakeb.*Reallocated sectors: 8, up from 0/s,
    );
    const history = await until(async () => {
      const { points } = (await api.get('/api/disks/BBB/history')).body;
      return points.at(-1)?.reallocated === 8 && points;
    });
    t.has(history.at(-1), { temperature: 30, wear_percent: null });

    host.report('fakeb', 'hang');
    await daemon.restart({ SMARTCTL_TIMEOUT_SECONDS: 3 });
    host.report('fakea', ataReport({ serial: 'AAA', temperature: 60 }));
    await alerts.raised('DiskTemperatureAlert?disk=ACME_HD4000_AAA');
    await alerts.raised('DiskUnreadAlert', ({ details }) => /fakeb.*did not answer within 3 s/.test(details));
    t.has(await alerts.find(alert.key), { id: alert.id });
    host.report('fakea', ataReport({ serial: 'AAA' }));
    host.report('fakeb', ataReport({ serial: 'BBB', reallocated: 8 }));
    await alerts.cleared('DiskUnreadAlert');
    await alerts.cleared('DiskTemperatureAlert?disk=ACME_HD4000_AAA');
  },
);

t.test('metrics', { skip: withoutPromtool }, async (t) => {
  t.has(await scrape(daemon), {
    'disk_reallocated_sectors{disk="ACME_HD4000_BBB"}': 8,
    'disk_health{disk="ACME_HD4000_BBB",health="warning"}': 1,
    'disk_asleep{disk="ACME_HD4000_CCC"}': 1,
    'disk_temperature_celsius{disk="ACME_HD4000_CCC"}': undefined,
  });
});

t.test('scheduled long self-tests take turns in a pool, and wait for a sleeping disk', async (t) => {
  t.equal((await api.patch('/api/self_test_schedules/long', { frequency: 'often' })).status, 400);
  host.report('fakeb', ataReport({ serial: 'BBB', reallocated: 8, testing: true }));
  await disk('BBB', ({ smart }) => smart.self_test_percent === 10);
  t.equal((await api.post('/api/disks/BBB/self_test', { kind: 'short' })).status, 409);
  await daemon.cli(['disks', 'schedule', 'long', 'monthly@15@02']);
  // It falls due while the daemon is down.
  await daemon.stop();
  const file = join(daemon.stateDir, 'local/self-tests.json');
  writeFileSync(file, readFileSync(file, 'utf8').replace(/"next_run": ?\d+/, '"next_run":1'));
  await daemon.start({ SMARTCTL_TIMEOUT_SECONDS: 30 });

  await until(() => tests().some((call) => call.endsWith('faken')), 'the test of the disk that is free');
  t.strictSame(tests(), ['--json=c --nocheck=standby --test=long --device=nvme /dev/faken']);
  t.ok((await api.get('/api/self_test_schedules/')).body.long.next_run > Date.now() / 1000);
  host.report('fakeb', ataReport({ serial: 'BBB', reallocated: 8, tests: [['Extended', 0x79]] }));
  host.report('fakec', ataReport({ serial: 'CCC' }));
  await until(() => tests().length === 4, 'the other three tests');
  t.has(await alerts.raised('DiskSelfTestAlert?disk=ACME_HD4000_BBB'), { severity: 'PROBLEM' });
});

t.test("a pulled disk is named by its serial number in the pool's alert, also after a reboot", async (t) => {
  await daemon.stop();
  host.show([ROWS[0], { name: '/dev/fakeb', serial: 'CCC' }]);
  zpool.show({ health: 'DEGRADED', devices: mirror('1234 UNAVAIL 0 0 0  was /dev/fakeb1') });
  await daemon.start();
  const { details } = await alerts.raised('PoolHealthAlert?pool=tank', ({ details }) =>
    details.includes('Unused'),
  );
  t.match(details, /It is 1234: ACME HD4000, 3.6 TiB, serial number BBB.*Unused in this host: \/dev\/fakeb/s);
  t.ok(await alerts.find('DiskSelfTestAlert?disk=ACME_HD4000_BBB'), 'being gone is no recovery');
  t.equal((await api.post('/api/disks/AAA/forget')).status, 409);
  t.equal((await api.post('/api/disks/BBB/forget')).status, 204);
  await alerts.cleared('DiskSelfTestAlert?disk=ACME_HD4000_BBB');
});
