import { rmSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { laterReading, watchAlerts } from '../../support/host.js';
import { until } from '../../support/wait.js';
import { standInZpool } from '../../support/zpool.js';

const zpool = standInZpool();
const [tank, usb] = [{ health: 'DEGRADED' }, { name: 'My USB', guid: 2 }];
zpool.show([tank, usb]);
const daemon = await startDaemon(t, { env: zpool.env, settings: { STATE_POLL_SECONDS: 1 } });
const api = await apiClient(daemon);
const alerts = watchAlerts(api);
const pools = async (...words) => daemon.cli(['pools', ...words]);

t.test('a boot without a pool is a PROBLEM, also from the database alone', async (t) => {
  const { id } = await alerts.raised('PoolHealthAlert?pool=tank');
  t.equal((await pools('removable', 'My USB')).stdout, 'Pool My USB is removable');
  await until(
    async () => (await daemon.sql`select from host_state where value::text ~ '"removable":true'`).count,
  );
  await daemon.stop();
  rmSync(join(daemon.stateDir, 'local/pools.json'));
  zpool.show([]);
  await daemon.start();

  t.has(await alerts.raised('PoolMissingAlert?pool=tank'), {
    severity: 'PROBLEM',
    data: { last_health: 'DEGRADED' },
  });
  t.has(await laterReading(daemon), { priority: 9, pools: [] });
  t.has(await alerts.find('PoolHealthAlert?pool=tank'), { id });
  t.notOk(await alerts.find('PoolMissingAlert?pool=My USB'));
  t.match((await pools()).stdout, /^tank +MISSING .*DEGRADED when last seen.*\nMy USB +ABSENT/m);
});

t.test('only an admin forgets a pool, and only one that is missing', async (t) => {
  zpool.show(usb);
  t.equal(
    (await api.post('/api/pools/tank/forget', undefined, { key: await api.keyFor('plan') })).status,
    403,
  );
  t.equal((await api.post('/api/pools/My%20USB/forget')).status, 409);
  t.equal((await api.post('/api/pools/other/forget')).status, 404);
  t.equal((await pools('forget', 'tank')).exitCode, 0);
  await alerts.cleared('PoolMissingAlert?pool=tank');
  await alerts.cleared('PoolHealthAlert?pool=tank');
  t.has((await api.get('/api/pools/')).body, { pools: [{ removable: true }], missing_pools: { length: 0 } });
});

t.test('a dismissed alert returns when the errors have grown markedly', async (t) => {
  const key = 'PoolErrorsAlert?pool=My USB';
  zpool.show({ ...usb, devices: ['sda ONLINE 0 0 10'] });
  await api.post('/api/pools/My%20USB/clear');
  await api.delete(`/api/alerts/${(await alerts.raised(key)).id}`);
  zpool.show({ ...usb, devices: ['sda ONLINE 0 0 11'] });
  await laterReading(daemon);
  t.notOk(await alerts.find(key));
  zpool.show({ ...usb, devices: ['sda ONLINE 812 97 48.2K'] });
  t.match((await alerts.raised(key)).details, '812 read');
  t.match((await pools('show', 'My USB')).stdout, /^sda +data +ONLINE +812 +97 +49357/m);
});

t.test('a read-only pool is not scrubbed', async (t) => {
  zpool.show({ ...usb, readOnly: true });
  t.match(await api.post('/api/pools/My%20USB/scrub'), { status: 409, body: { error: /read-only/ } });
  zpool.show(usb);
  t.equal((await pools('scrub', 'My USB')).exitCode, 0);
  t.strictSame(zpool.changes(), ['clear My USB', 'scrub My USB']);
});

t.test('pools are remembered and missed while the database is down', async (t) => {
  const restoreDatabase = await daemon.stopDatabase();
  const local = async () => (await api.get('/api/pools/')).body;
  zpool.show([usb, { name: 'new', guid: 3 }]);
  await until(async () => (await local()).pools.length === 2);
  zpool.show(usb);
  await daemon.logged(/Pool new is missing/);
  await restoreDatabase();
  await until(
    async () => (await daemon.sql`select from host_state where value::text ~ '"name":"new"'`).count,
  );
  t.ok(await alerts.raised('PoolMissingAlert?pool=new'));
});
