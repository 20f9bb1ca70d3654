// zfs-fuse has no suspended pools and no OpenZFS columns, so a script stands in for zpool.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { laterReading, standInZpool, watchAlerts } from '../../support/host.js';
import { jobClient } from '../../support/jobs.js';
import { isAlive } from '../../support/processes.js';
import { until } from '../../support/wait.js';

const zpool = standInZpool();
const daemon = await startDaemon(t, { env: zpool.env, settings: { STATE_POLL_SECONDS: 1 } });
const alerts = watchAlerts(await apiClient(daemon));
let socket = await daemon.connect();
await socket.subscribe('system-state');

const nextPriority = (expected) =>
  socket.event('system_state', ({ seq, priority }) => seq && priority === expected);

t.test('a host without ZFS is served', async (t) => {
  const { priority, zpools } = await socket.event('system_state');
  t.strictSame([priority, zpools], ['0/Information', {}]);
  t.notOk('sysadm/zfs' in (await socket.call('rpc/query')));
  await t.rejects(socket.call('sysadm/zfs', { action: 'list_pools' }), { code: 400, detail: /cannot serve/ });
});

t.test('a pool is nearly full above 90%, and its alert follows it', async (t) => {
  const key = 'PoolCapacityAlert?pool=tank';
  const fill = (percent) => {
    zpool.show({ percent });
    return socket.event('system_state', ({ zpools }) => zpools.tank?.capacity === `${percent}%`);
  };
  t.has(await fill(90), { priority: '0/Information', zpools: { tank: { frag: '6%', size: '100G' } } });
  const sent = socket.events().length;
  await laterReading(daemon);
  t.equal(socket.events().length, sent, 'a state that stays is not sent again');

  t.has(await fill(91), { priority: '6/Critical' });
  const alert = await alerts.raised(key);
  t.has(alert, { severity: 'WARNING', message: 'Pool tank is 91% full' });
  await fill(92);
  t.has(await alerts.raised(key, ({ message }) => message.includes('92%')), { id: alert.id });
  await fill(98);
  await alerts.raised(key, ({ severity }) => severity === 'PROBLEM');
  await fill(50);
  await alerts.cleared(key);
});

t.test('a zpool that hangs is reported, and stalls nothing', async (t) => {
  zpool.show({ health: 'SUSPENDED' });
  await nextPriority('9/Urgent');
  await alerts.raised('PoolHealthAlert?pool=tank');

  const calls = join(daemon.folder, 'calls');
  const pids = () => readFileSync(calls, { encoding: 'utf8', flag: 'a+' }).split('\n').slice(0, -1);
  zpool.become(`echo $$ >> ${calls}; exec sleep 300`);
  await daemon.restart({ ZPOOL_TIMEOUT_SECONDS: 3 });
  socket = await daemon.connect();
  await socket.subscribe('system-state');
  t.has(await socket.event('system_state'), {
    priority: '9/Urgent',
    error: 'zpool did not answer within 3 s',
    zpools: { tank: { health: 'SUSPENDED' } },
  });
  t.has(await alerts.raised('ZpoolUnresponsiveAlert'), { severity: 'PROBLEM' });
  t.ok(await alerts.find('PoolHealthAlert?pool=tank'), 'silence does not clear the alert of the pool');
  t.has(await laterReading(daemon), { zfs: 'unresponsive' }, 'readings go on');
  t.ok(pids().filter((pid) => isAlive(Number(pid))).length <= 1, 'calls do not pile up');
  t.has(await (await jobClient(daemon)).run('true'), { 'return_codes/true': '0' });
  await t.rejects(socket.call('sysadm/zfs', { action: 'datasets', zpool: 'tank' }), { code: 503 });

  zpool.show();
  t.notOk((await nextPriority('0/Information')).error);
  await alerts.cleared('ZpoolUnresponsiveAlert');
  await alerts.cleared('PoolHealthAlert?pool=tank');
  await until(() => !pids().some((pid) => isAlive(Number(pid))), 'the hung calls to be gone');
});

t.test('ZFS that vanishes from under its pools is an outage', async (t) => {
  zpool.unload();
  const event = await socket.event('system_state', ({ error }) => /not loaded/.test(error));
  t.equal(event.priority, '9/Urgent');
  t.match((await alerts.raised('ZpoolUnresponsiveAlert')).details, 'The ZFS modules are not loaded');
});

t.test('while the database is down the state still goes out, and its alert follows', async (t) => {
  zpool.show();
  await alerts.cleared('ZpoolUnresponsiveAlert');
  const restoreDatabase = await daemon.stopDatabase();
  zpool.show({ health: 'FAULTED' });
  const event = await socket.event('system_state', ({ zpools }) => zpools.tank.health === 'FAULTED');
  t.equal(event.seq, undefined);
  t.has((await daemon.http('GET', '/api/machine_states/local')).body, { priority: 9 });
  await restoreDatabase();
  t.has(await alerts.raised('PoolHealthAlert?pool=tank'), { message: 'Pool tank is FAULTED' });
});
