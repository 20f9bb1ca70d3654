import { randomBytes } from 'node:crypto';
import t from 'tap';
import { startDaemon } from '../../support/daemon.js';
import { join } from '../../support/fleet-join.js';
import { freePort } from '../../support/ports.js';
import { startPostgresServer } from '../../support/postgres-server.js';
import { startReplication, TASKS } from '../../support/replication.js';
import { until } from '../../support/wait.js';
import { withoutZfs as skip } from '../../support/zfs.js';

const SCHEDULES = '/api/snapshot_schedules/';
const KIB = 1024;

t.test(
  'a transfer runs through a join, the next is incremental, and pruning knows its snapshots',
  { skip },
  async (t) => {
    const url = await (await startPostgresServer(t)).createDatabase('fleet');
    const [other, rig] = await Promise.all([
      startDaemon(t, { settings: { DATABASE_URL: url } }),
      startReplication(t, { settings: { PORT: await freePort() } }),
    ]);
    await other.sql`select setval('preserver_tasks_id_seq', 1)`;
    const { source, copy, task } = await rig.prepare('home');
    const schedule = await rig.create(SCHEDULES, {
      dataset: source,
      frequency: 'manual',
      retention: { last: 2 },
    });
    await rig.run(schedule);
    await rig.run(task);
    const [oldest] = await rig.labels(source);
    const guid = await rig.get('guid', `${copy}@${oldest}`);

    await rig.write(source, 'big', randomBytes(768 * KIB));
    await rig.run(schedule);
    await rig.api.patch(task.path, { bandwidth_limit: 96 * KIB });
    await rig.api.post(`${task.path}/run`);
    await until(async () => (await rig.read(task)).progress);
    t.has(await join(rig.daemon, url), { exitCode: 0 });

    const [moved, movedSchedule] = [await rig.taskAt(TASKS), await rig.taskAt(SCHEDULES)];
    t.has(moved, { id: task.id + 2, process_id: `replication-${task.id + 2}` });
    t.has(await moved.idle(), { last_error: null, failures: 0 });
    t.same(await rig.labels(copy), await rig.labels(source));
    const { jobs } = (await rig.api.get(`/api/jobs/?process_id=${moved.process_id}`)).body;
    t.same(
      jobs.map(({ outcome, metadata }) => [outcome, metadata.task_id]),
      Array(2).fill(['succeeded', moved.id]),
      'none was started again',
    );

    await rig.run(movedSchedule);
    t.has(await rig.run(moved), { last_error: null });
    const kept = await rig.labels(source);
    t.equal(kept.length, 2);
    t.same(await rig.labels(copy), [oldest, ...kept]);
    t.equal(await rig.get('guid', `${copy}@${oldest}`), guid);
    const holds = await Promise.all(kept.map((label) => rig.get('userrefs', `${source}@${label}`)));
    t.same(holds, ['0', '1'], 'the hold from before the join has moved on');
  },
);
