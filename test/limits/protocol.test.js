import t from 'tap';
import { apiClient } from '../support/api.js';
import { startCappedDaemon } from '../support/capped.js';
import { onEachEngine } from '../support/engines.js';
import { keySettings } from '../support/logins.js';
import { createSslKey } from '../support/ssl-keys.js';
import { until } from '../support/wait.js';

const MIB = 2 ** 20;
const daemon = await startCappedDaemon(t, { engine: 'node', settings: { LOGIN_TIMEOUT_SECONDS: 600 } });
const text = (length) => 'x'.repeat(length);
const pub_key = createSslKey().pem;
const register = (fields) => ['rpc/settings', { action: 'register_ssl_cert', pub_key, ...fields }];

t.test('a field is refused just past its limit, and not for its size at it', async (t) => {
  const cases = [
    [1024, (size) => [`${text(size)}/query`], /^namespace must .* at most 1024/],
    [1024, (size) => [`rpc/${text(size)}`], /^name must .* at most 1024/],
    [32, (size) => ['events/subscribe', Array(size).fill('dispatcher')], /1 to 32 topics/],
    [32, (size) => ['events/unsubscribe', Array(size).fill('dispatcher')], /1 to 32 topics/],
    [4096, (size) => ['rpc/auth', { username: text(size), password: '\n' }], /username: .*4096/],
    [4096, (size) => ['rpc/auth', { username: 'x', password: text(size) }], /password: .*4096/],
    [4096, (size) => ['rpc/auth_ssl', { encrypted_string: text(size) }], /encrypted_string: .*4096/],
    [4096, (size) => ['rpc/auth_ssl', { md5_key: text(size) }], /md5_key: .*4096/],
    [256, (size) => register({ nickname: text(size) }), /nickname: .*256/],
    [256, (size) => register({ email: text(size) }), /email: .*256/],
    [16_384, (size) => register({ pub_key: pub_key.padEnd(size, '\n') }), /at most 16384 characters/],
  ];
  const witness = await daemon.connect();
  for (const [limit, request, detail] of cases) {
    const send = async (size) => (await (await daemon.connect()).request(...request(size))).args;
    const before = await keySettings(witness, 'list_ssl_certs');
    t.match(await send(limit + 1), { code: 400, detail }, String(detail));
    t.strictSame(await keySettings(witness, 'list_ssl_certs'), before);
    const { code, detail: other = '' } = await send(limit);
    t.ok(code !== 500 && !detail.test(other), `at the limit: ${code ?? 'taken'} ${other.slice(0, 60)}`);
  }
});

t.test('past 4 MiB of waiting requests one gets a 429, and the others their answers', async (t) => {
  const socket = await daemon.connect();
  const identify = (id, size) =>
    socket.send(JSON.stringify({ namespace: 'rpc', name: 'identify', id }).padEnd(size));
  const { seq } = await socket.subscribe('dispatcher');
  // Nothing overtakes a subscription, and this one cannot check its `since` until the lock goes.
  const { subscribed } = await daemon.sql.begin(async (tx) => {
    await tx`lock table journal_floor`;
    const held = socket.subscribe('dispatcher', seq - 1);
    // Each counts 256 bytes more than its text.
    for (const id of [1, 2, 3, 4]) identify(id, MIB - 256);
    identify(5, 0);
    t.match(await socket.next(({ id }) => id === 5), { args: { code: 429, detail: /4 MiB of requests/ } });
    return { subscribed: held };
  });
  await subscribed;
  for (const wanted of [1, 2, 3, 4]) t.equal((await socket.next(({ id }) => id === wanted)).name, 'response');
});

await onEachEngine(t, daemon, 'a reader that falls 8 MiB behind is closed with 1013', async (t, engine) => {
  const api = await apiClient(daemon);
  const [socket, frozen, healthy] = [await daemon.connect(), await api.bus(), await api.bus()];
  for (const { ws } of [socket, frozen]) ws.pause();

  // Both get twice the limit, since the kernel holds some.
  await daemon.sql`
    insert into host_log (machine_id, logged_at, message) select 1, now(), ${text(1024)} from generate_series(1, 1024)`;
  const sockets = async () => /^deckhand_sockets (\d+)/m.exec((await daemon.http('GET', '/metrics')).text)[1];
  const before = await sockets();
  for (let sent = 0; sent < 16; sent++)
    socket.send({ namespace: 'rpc', name: 'logs', args: { action: 'read_logs', logs: 'hostinfo' } });
  await until(async () => (await sockets()) < Number(before), 'the daemon to give up on the socket');
  const big = { message: 'm', details: text(65_000), data: { text: text(65_000) } };
  const ids = [];
  while (ids.length < 120) ids.push((await api.put('/api/alerts/', { key: engine, ...big })).body.id);
  await healthy.next(({ object }) => object?.id === ids.at(-1) && object.key === `custom|${engine}`);

  for (const { ws } of [socket, frozen]) ws.resume();
  t.equal((await socket.closed).code, 1013, 'on its own replies');
  t.equal((await frozen.closed).code, 1013, 'on the event bus');
  const resumed = await api.bus({ since: frozen.messages.at(-1).seq });
  await resumed.next(({ object }) => object?.id === ids.at(-1) && object.key === `custom|${engine}`);
  const seen = [...frozen.messages, ...resumed.messages].filter(
    ({ object }) => object?.key === `custom|${engine}`,
  );
  t.strictSame(
    seen.map(({ object }) => object.id),
    ids,
    'where it resumes with nothing lost',
  );
  await daemon.checkSurvived(t);
});
