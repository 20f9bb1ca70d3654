import { once } from 'node:events';
import { connect as dial, createServer } from 'node:net';
import { pino } from 'pino';
import t from 'tap';
import { connect } from '../../dist/store/connect.js';
import { Store } from '../../dist/store/store.js';
import { startPostgresServer } from '../support/postgres-server.js';

const url = new URL(await (await startPostgresServer(t)).createDatabase('linked'));
const serverPort = url.port;
let link;
const relay = createServer((socket) => {
  const upstream = dial(serverPort, '127.0.0.1').on('error', () => socket.destroy());
  socket.on('close', () => upstream.destroy()).on('error', () => undefined);
  socket.pipe(upstream).pipe(socket);
  link = socket;
});
await once(relay.listen(0, '127.0.0.1'), 'listening');
t.teardown(() => relay.close());
url.port = relay.address().port;

for (const how of ['resetAndDestroy', 'destroy']) {
  t.test(`a link that breaks between two queries of a write is an outage (${how})`, async (t) => {
    const store = new Store(connect(url.href), pino({ level: 'silent' }));
    t.teardown(() => store.close());
    const write = store.write(async ({ sql }) => {
      await sql`select`;
      link[how]();
      await new Promise(() => {});
    });
    await t.rejects(write, { status: 503 });
  });
}
