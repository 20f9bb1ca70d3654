import { once } from 'node:events';
import { createServer } from 'node:net';
import { pino } from 'pino';
import t from 'tap';
import { connect } from '../../../dist/platform/store/connect.js';
import { Store } from '../../../dist/platform/store/store.js';

t.test('a server that resets a new connection is an outage', async (t) => {
  const server = createServer((socket) => socket.once('data', () => socket.resetAndDestroy()));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const store = new Store(
    connect(`postgres://u@127.0.0.1:${server.address().port}/d`),
    pino({ level: 'silent' }),
  );
  t.teardown(() => store.close().then(() => void server.close()));
  await t.rejects(
    store.write(() => undefined),
    { status: 503 },
  );
  t.notOk(store.isUp);
});
