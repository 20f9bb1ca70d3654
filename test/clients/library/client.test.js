import { Duplex } from 'node:stream';
import { createClient, DeckhandError, followJob, UntrustedServer } from 'deckhand';
import t from 'tap';
import { startDaemon } from '../../support/daemon.js';
import { logSnapshots, numbered } from '../../support/lpreserver.js';
import { until } from '../../support/wait.js';

const daemon = await startDaemon(t);

function connect(t, options) {
  const client = createClient({ url: daemon.url, pin: daemon.pin, key: daemon.key, ...options });
  t.teardown(() => client.close());
  return client;
}

t.test('calls, requests and refusals', async (t) => {
  const client = connect(t);
  t.same(await client.call('rpc/dispatcher', { action: 'list' }), { jobs: {} });
  await t.rejects(client.api('GET', '/api/jobs/99'), { name: DeckhandError.name, status: 404 });
  await t.rejects(client.call('sysadm/none'), { status: 400, message: 'sysadm/none' });
  await t.rejects(
    connect(t, { key: 'wrong' }).watch(['dispatcher'], () => {}),
    { status: 401 },
  );
  await t.rejects(connect(t, { pin: undefined }).api('GET', '/api/'), UntrustedServer);

  const { id } = await client.api('POST', '/api/jobs/', { commands: ['echo one', 'echo two'] });
  let output = '';
  t.match(await followJob(client, id, (bytes) => (output += Buffer.from(bytes))), { outcome: 'succeeded' });
  t.equal(output, 'one\ntwo\n');
});

t.test('both streams resume through a kill -9, with each event once', async (t) => {
  const [client, datasets, names, links] = [connect(t), [], [], []];
  await client.watch(['life-preserver'], ({ args }) => datasets.push(args.dataset), {
    onLink: (isUp) => links.push(isUp),
  });
  await client.watchModels(({ object }) => names.push(object.name), { types: ['InventoryPoint'] });
  const addPoint = (name) => daemon.http('PUT', '/api/inventory/', { body: { name } });
  const lines = numbered('tank', 600);

  await addPoint('before');
  logSnapshots(daemon, lines.slice(0, 300));
  await daemon.kill();
  logSnapshots(daemon, lines.slice(300));
  await daemon.start();
  await addPoint('after');
  await until(() => datasets.includes(lines.at(-1)) && names.includes('after'));
  t.equal(datasets.join(), lines.join());
  t.same(names, ['before', 'after']);
  t.same(links, [false, true]);
});

t.test('a since that the journal lacks is an error, unless onGap takes it', async (t) => {
  const [client, since] = [connect(t), 10 ** 9];
  await t.rejects(
    client.watch(['dispatcher'], () => {}, { since }),
    { status: 410 },
  );
  await t.rejects(
    client.watchModels(() => {}, { since }),
    { status: 410 },
  );
  let gaps = 0;
  const stream = await client.watchModels(() => {}, { since, onGap: () => gaps++ });
  t.equal(gaps, 1);
  t.ok(stream.seq < since);
});

t.test('a stream that fails twice, as a cut tunnel does, only rejects its request', async (t) => {
  const stream = new Duplex({
    read() {},
    write() {
      for (const code of ['ECONNRESET', 'ECANCELED'])
        setImmediate(() => stream.emit('error', new Error(code)));
    },
  });
  stream.setTimeout = () => stream;
  const client = createClient({ dialer: { dial: async () => stream }, key: 'any' });
  await t.rejects(client.api('GET', '/api/'), /ECONNRESET/);
  await new Promise(setImmediate);
});

t.test('a job is followed on when the very first read of it is cut', async (t) => {
  const client = connect(t);
  const { id } = await client.api('POST', '/api/jobs/', { commands: ['echo whole'] });
  let reads = 0;
  const api = client.api.bind(client);
  client.api = (method, path) =>
    path === `/api/jobs/${id}` && reads++ === 0 ? Promise.reject(new Error('aborted')) : api(method, path);
  let output = '';
  await followJob(client, id, (bytes) => (output += Buffer.from(bytes)));
  t.equal(output, 'whole\n');
  t.ok(reads > 1);
});

t.test('an error of the output handler ends the following, and is not taken for a lost link', async (t) => {
  const client = connect(t);
  const { id } = await client.api('POST', '/api/jobs/', { commands: ['echo some output'] });
  const full = new Error('The disk is full');
  const fail = () => Promise.reject(full);
  await t.rejects(followJob(client, id, fail), full);
  await t.rejects(
    followJob(client, id, () => {}, { tail: { bytes: 1, onSkip: fail } }),
    full,
  );
});
