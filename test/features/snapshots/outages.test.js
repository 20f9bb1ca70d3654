import t from 'tap';
import { startSnapshots } from '../../support/preserver.js';
import { until } from '../../support/wait.js';
import { withoutZfs } from '../../support/zfs.js';

const DAY = 86_400;
const EVERY_SECOND = '* * * * * *';

t.test('schedules through outages', { skip: withoutZfs }, async (t) => {
  const { zfs, api, create, labels, alertOf, daemon } = await startSnapshots(t, {
    settings: { STATE_POLL_SECONDS: 2 },
  });
  const pool = await zfs.createPool();
  const prepare = async (name, frequency) => {
    const dataset = `${pool.name}/${name}`;
    await zfs.zfs('create', dataset);
    const fields = { dataset, frequency, recursive: false, retention: { last: 999 } };
    return create('/api/snapshot_schedules/', fields);
  };

  await t.test('a schedule that has gone quiet raises an alert, which a success clears', async (t) => {
    const schedule = await prepare('quiet', 'manual');
    await zfs.destroy(schedule.dataset);
    await api.patch(schedule.path, { frequency: '*/2 * * * * *' });
    const alert = await alertOf('ScheduleOverdueAlert', schedule);
    t.match(alert, { message: /no success in twice the period/, details: /never succeeded/ });
    await zfs.zfs('create', schedule.dataset);
    await alert.cleared();
    t.equal((await api.delete(schedule.path)).status, 204);
  });

  await t.test('snapshots go on while the database is down, and their status is stored later', async (t) => {
    const schedule = await prepare('busy', EVERY_SECOND);
    const bringBack = await daemon.stopDatabase();
    const before = (await labels(schedule.dataset)).length;
    await until(async () => (await labels(schedule.dataset)).length >= before + 2, 'two more snapshots');
    await bringBack();
    await api.patch(schedule.path, { enabled: false });
    await schedule.idle();
    const stored = await until(async () => {
      const [{ status }] = await daemon.sql`select status from preserver_tasks where id = ${schedule.id}`;
      return status.state === 'idle' && status;
    });
    t.equal(stored.last_snapshot, `${schedule.dataset}@${(await labels(schedule.dataset)).at(-1)}`);
  });

  await t.test('the runs that were missed in downtime happen once', async (t) => {
    await api.put('/api/options/timezone', { value: 'UTC' });
    const schedule = await prepare('missed', `daily@${(new Date().getUTCHours() + 12) % 24}`);
    // What the daemon would find after three days of downtime.
    const past = { next_run: schedule.next_run - 3 * DAY, scheduled_since: schedule.next_run - 4 * DAY };
    await daemon.sql`
      update preserver_tasks set status = status || ${daemon.sql.json(past)} where id = ${schedule.id}`;
    await daemon.kill();
    await daemon.start();
    const status = await until(async () => (await schedule.idle()).last_success && schedule.idle());
    t.equal((await labels(schedule.dataset)).length, 1);
    t.equal(status.next_run, schedule.next_run);
  });
});
