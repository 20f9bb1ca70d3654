// What keeps the database's work at rest from growing with the square of the hosts.
import pino from 'pino';
import t from 'tap';
import { Presence } from '../../../dist/features/fleet/presence.js';
import { OwnEndpoint } from '../../../dist/features/fleet/requests/keys.js';
import { Machines } from '../../../dist/features/machines/machines.js';
import { connect } from '../../../dist/platform/store/connect.js';
import { Follower } from '../../../dist/platform/store/journal/follower.js';
import { migrate } from '../../../dist/platform/store/migrate.js';
import { Store } from '../../../dist/platform/store/store.js';
import { startPostgresServer } from '../../support/postgres-server.js';
import { until } from '../../support/wait.js';

const log = pino({ level: 'silent' });
const url = await (await startPostgresServer(t)).createDatabase('fleet');
const [near, far] = [1, 2].map((machineId) => Object.assign(new Store(connect(url), log), { machineId }));
t.teardown(() => Promise.all([near.close(), far.close()]));
await migrate(near.sql);

t.test("another host's commit is read only if somebody here wants it", async (t) => {
  const follower = new Follower(near, near.machineId, log);
  t.teardown(() => follower.stop());
  const { hub } = follower;
  const [heard, sent] = [[], []];
  hub.listenToModel('Option', ({ object }) => heard.push(object.n));
  await follower.start();
  let reads = 0;
  const page = hub.journal.page.bind(hub.journal);
  hub.journal.page = (...args) => (reads++, page(...args));
  const readsFor = async (write) => {
    const before = reads;
    await far.write(write);
    const { head } = await hub.journal.bounds();
    await until(() => hub.head === head);
    return reads - before;
  };
  const publish = (type, n) => (tx) => tx.publish({ type, level: 'audit' }, { n }, true);

  t.equal(await readsFor(publish('Option', 1)), 1);
  t.equal(await readsFor(publish('MachineState', 2)), 0);
  t.equal(await readsFor((tx) => tx.emit({ topic: 'system-state', data: {} })), 0);
  t.equal(await readsFor((tx) => [publish('Job', 3)(tx), publish('Option', 4)(tx)]), 1);
  t.strictSame(heard, [1, 4]);

  const socket = {
    buffered: () => 0,
    drained: async () => {},
    sendBatch: ({ payloads }) => sent.push(...payloads.map(Number)),
  };
  const format = { key: 'n', render: ({ data }) => String(data.object.n) };
  hub.subscribe({ socket, format, level: 'audit' }).add(['models'], 0);
  await readsFor(publish('MachineState', 5));
  await until(() => sent.length === 5);
  t.strictSame(sent, [1, 2, 3, 4, 5], 'a listener gets what was passed over before it came, and all after');
});

t.test('whichever hosts go silent, one that is left sees it', async (t) => {
  const machines = new Machines(near);
  const hosts = [];
  for (let count = 0; count < 7; count++) {
    const { id } = await machines.create({ name: `host${count}`, description: '', archived: false });
    hosts.push({ id, presence: new Presence(near, machines, id, new OwnEndpoint()) });
    await hosts.at(-1).presence.beat(60);
  }
  const missed = [];
  for (let mask = 1; mask < 2 ** hosts.length - 1; mask++) {
    const silent = hosts.filter((_, index) => mask & (1 << index));
    await near.sql`update heartbeats set beat_at = now() - (machine_id in ${near.sql(silent.map(({ id }) => id))})::int * interval '1 hour'`;
    let isSeen = false;
    for (const host of hosts)
      if (!isSeen && !silent.includes(host)) isSeen = (await host.presence.beat(60)).othersLate > 0;
    if (!isSeen) missed.push(mask);
  }
  t.strictSame(missed, []);
});
