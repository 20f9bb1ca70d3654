import t from 'tap';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { onEachEngine } from '../../support/engines.js';
import { seeded } from '../../support/random.js';
import { randomWriter, Replica } from '../../support/replica.js';
import { until } from '../../support/wait.js';

const WRITERS = 6;
const WRITES_EACH = 35;

const daemon = await startDaemon(t, { engine: 'node' });
const api = await apiClient(daemon);
const ofType = (type) => (message) => message.type === type;

/** The next message of a type, without its `seq`. */
async function nextOf(bus, type) {
  const { seq, ...message } = await bus.next(ofType(type));
  return Number.isInteger(seq) && message;
}

t.test('a machine is published when it is created, changed and deleted', async (t) => {
  const bus = await api.bus();
  await daemon.sql`select setval('machines_id_seq', 7)`;
  const { body: made } = await api.put('/api/machines/', { name: 'Mill' });
  t.strictSame(await nextOf(bus, 'Machine'), { event: 'object', type: 'Machine', object: made, new: true });
  const { body: edited } = await api.patch('/api/machines/8', { archived: true });
  t.strictSame(await nextOf(bus, 'Machine'), {
    event: 'object',
    type: 'Machine',
    object: edited,
    new: false,
  });
  await api.delete('/api/machines/8');
  t.strictSame(await nextOf(bus, 'Machine'), { event: 'delete', type: 'Machine', id: 8 });
});

t.test('an option is published when it is set, and with no kind when it is cleared', async (t) => {
  const bus = await api.bus();
  const head = { event: 'object', type: 'Option' };
  await api.put('/api/options/timezone', { value: 'America/Los_Angeles' });
  const object = { key: 'timezone', value: 'America/Los_Angeles', kind: 'str' };
  t.strictSame(await nextOf(bus, 'Option'), { ...head, object, new: true });
  await api.delete('/api/options/timezone');
  const cleared = { key: 'timezone', value: null, kind: null };
  t.strictSame(await nextOf(bus, 'Option'), { ...head, object: cleared, new: false });
});

t.test('a change through the SysAdm door is published too', async (t) => {
  const bus = await api.bus();
  await (await daemon.connect()).call('rpc/dispatcher', { action: 'run', greeting: 'echo hello' });
  const { object } = await bus.next(({ type, object }) => type === 'Job' && object.state === 'finished');
  t.equal(object.process_id, 'greeting');
  t.strictSame((await api.get(`/api/jobs/${object.id}`)).body, object);
});

t.test('a change whose commit fails is never sent', async (t) => {
  await daemon.sql`alter table machines add constraint one_name unique (name) deferrable initially deferred`;
  const bus = await api.bus({ types: 'Machine' });
  const statuses = [];
  for (const name of ['Twice', 'Twice', 'After'])
    statuses.push((await api.put('/api/machines/', { name })).status);
  await daemon.sql`alter table machines drop constraint one_name`;
  t.strictSame(statuses, [201, 500, 201]);
  t.strictSame([(await bus.next()).object.name, (await bus.next()).object.name], ['Twice', 'After']);
});

t.test('a listener gets only what its level may read and its types name, live and replayed', async (t) => {
  const key = await api.keyFor('plan');
  const since = (await api.get('/api/event_bus/')).body.seq;
  const live = [await api.bus(), await api.bus({ key }), await api.bus({ types: 'User,Option' })];
  await api.addUser('hidden', 'shop');
  await api.put('/api/machines/', { name: 'Seen' });
  await api.put('/api/options/last', { value: 1 });
  const replayed = await api.bus({ key, since });
  const typesSeen = async (bus) => {
    await bus.next(ofType('Option'));
    return bus.messages.map(({ type }) => type).filter((type) => /^(User|ApiKey|Machine|Option)$/.test(type));
  };
  t.strictSame(await Promise.all([...live, replayed].map(typesSeen)), [
    ['User', 'ApiKey', 'Machine', 'Option'],
    ['Machine', 'Option'],
    ['User', 'Option'],
    ['Machine', 'Option'],
  ]);
});

t.test('a ticket carries the language of its request', async (t) => {
  const { key } = await api.addUser('browser', 'audit');
  const asGerman = { key, headers: { 'accept-language': 'de' } };
  const getTicket = () => api.post('/api/event_bus/ticket', undefined, asGerman);
  const bus = await api.bus({ key: null, ticket: (await getTicket()).body.ticket });
  await api.post('/api/jobs/', { commands: ['false'] });
  const { object } = await bus.next(({ type, object }) => type === 'PersistentAlert' && object?.data.job_id);
  t.strictSame(object, (await api.get(`/api/alerts/${object.id}`, asGerman)).body);
  t.not(object.message, (await api.get(`/api/alerts/${object.id}`)).body.message);
});

onEachEngine(t, daemon, 'the bus', async (t, engine) => {
  await t.test('answers ping with pong', async (t) => {
    const bus = await api.bus({ types: 'None' });
    for (const text of ['hello', '{}', 'ping']) bus.send(text);
    t.equal(await bus.next(), 'pong');
    t.strictSame(bus.messages, ['pong']);
  });

  await t.test('opens for a key, or once for a ticket', async (t) => {
    await t.rejects(api.bus({ key: null }), /401/);
    await t.rejects(api.bus({ key: 'dh_unknown' }), /401/);
    await t.rejects(api.bus({ key: null, ticket: daemon.key }), /401/, 'a key is no ticket');
    const { ticket } = (await api.post('/api/event_bus/ticket')).body;
    t.equal((await api.get('/api/', { key: ticket })).status, 401, 'a ticket is no key');
    await t.resolves(api.bus({ key: null, ticket }));
    await t.rejects(api.bus({ key: null, ticket }), /401/);
    t.match(await daemon.http('GET', '/socket/event_bus'), { status: 400, body: { error: /WebSocket/ } });
  });

  await t.test('refuses a since from which it cannot resume', async (t) => {
    await t.rejects(api.bus({ since: 10 ** 12 }), /410/);
    await t.rejects(api.bus({ since: 'yesterday' }), /400/);
    await daemon.sql`update journal_floor set seq = 2`;
    await t.rejects(api.bus({ since: 1 }), /410/);
    t.ok((await (await api.bus({ since: 2 })).next()).seq > 2);
  });

  await t.test(
    'leaves a client with what GET returns, under concurrent writers and reconnects',
    async (t) => {
      const random = seeded(engine.length);
      const write = randomWriter(random);
      const steady = await Replica.start(api);
      let writing = WRITERS;
      const writers = random.array(WRITERS, async () => {
        for (let count = 0; count < WRITES_EACH; count++) await write(api);
      });
      for (const writer of writers) writer.finally(() => writing--).catch(() => {});

      // These two read their first copy while it is being changed.
      const flaky = [
        await Replica.start(api),
        await Replica.start(api, { headers: { 'accept-language': 'it' } }),
      ];
      await until(async () => {
        await random.pick(flaky).reconnect(api, random.int(0, 5));
        return writing === 0;
      });
      await Promise.all(writers);

      for (const replica of [steady, ...flaky]) {
        t.strictSame(...(await replica.settle(api)));
        t.strictSame(
          replica.seqs,
          await replica.journalledSeqs(daemon.sql),
          'each change came once, in order',
        );
      }
      t.ok(steady.seqs.length > (WRITERS * WRITES_EACH) / 2, `over ${steady.seqs.length} changes`);
    },
  );
});
