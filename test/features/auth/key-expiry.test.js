import t from 'tap';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { freshAddress } from '../../support/logins.js';
import { until } from '../../support/wait.js';

const daemon = await startDaemon(t);
const api = await apiClient(daemon);
const KEYS = '/api/users/1/keys';
const now = () => Date.now() / 1000;
const listed = async (id) => (await api.get(KEYS)).body[id];

t.test('a key that expires ends its sockets and tokens, and says why it is refused', async (t) => {
  const { body: made } = await api.post(KEYS, { expires_at: now() + 3600 });
  const [socket, bus] = await Promise.all([daemon.connect(made), api.bus({ key: made.key })]);
  // Any new key has the daemon read them all again.
  await daemon.sql`update api_keys set expires_at = now() + interval '1 second' where id = ${made.id}`;
  await api.post(KEYS);
  t.strictSame([(await socket.closed).code, (await bus.closed).code], [1008, 1008]);
  t.equal((await api.get('/api/', { key: socket.token })).status, 401);

  const localAddress = freshAddress();
  for (let retry = 0; retry < 7; retry++) {
    const reply = await daemon.http('GET', '/api/', { key: made.key, localAddress });
    t.match(reply, { status: 401, body: { error: /^The key expired at \d{4}-/ } }, 'and locks nobody out');
  }
  t.match((await daemon.cli(['keys', 'list', '--long'])).stdout, new RegExp(`^${made.id} .* expired$`, 'm'));
});

t.test('an expiry in the past, or in milliseconds, is refused', async (t) => {
  for (const expires_at of [now() - 1, 30, Date.now(), '2030-01-01', ''])
    t.match(
      await api.post(KEYS, { expires_at }),
      { status: 400, body: { field: 'expires_at' } },
      `${expires_at}`,
    );
});

t.test('the last use is that of a request, or of a socket that the key opened', async (t) => {
  const { body: made } = await api.post(KEYS, { name: 'cron' });
  t.match(await listed(made.id), { expires_at: null, last_used_at: null });
  const socket = await daemon.connect(made);
  const first = (await listed(made.id)).last_used_at;
  t.ok(Math.abs(first - now()) < 120);
  t.ok(
    await until(
      async () => (await socket.call('rpc/query'), (await listed(made.id)).last_used_at > first + 0.2),
    ),
  );
});

t.test('deckhand keys add takes a span or a date', async (t) => {
  const add = (expires) =>
    daemon.cli(['keys', 'add', 'admin', '--expires', expires, '--json'], { env: { TZ: 'Asia/Tokyo' } });
  const expiryOf = async (expires) => (await listed(JSON.parse((await add(expires)).stdout).id)).expires_at;
  t.ok(Math.abs((await expiryOf('90d')) - now() - 90 * 86_400) < 120);
  t.equal(await expiryOf('2090-01-31 18:00'), Date.parse('2090-01-31T18:00+09:00') / 1000);
  for (const bad of ['3m', '2090-02-30', '2001-01-01'])
    t.match(await add(bad), { exitCode: 2, stderr: /--expires must be/ }, bad);
});
