// Deckhand and NATS behind one shape: `subscribe` gives a Reader, `prepare` a function that publishes.
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { appendFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { findProgram } from '../../../dist/platform/host/programs.js';
import { generateTlsKey, signCertificate } from '../../../dist/platform/net/self-signed.js';
import { ENGINES, TestDaemon } from '../../../test/support/daemon.js';
import { scratchFolder } from '../../../test/support/folders.js';
import { until } from '../../../test/support/wait.js';
import { Reader } from './reader.js';

/** What Deckhand's event for such a line weighs. */
const EVENT_BYTES = 200;
const CONNECTS_AT_ONCE = 100;

export async function startDeckhand(engine, batch = false) {
  const daemon = new TestDaemon({ engine });
  writeFileSync(daemon.settings.LP_LOG, '');
  await daemon.start();
  const [token] = (await daemon.http('PUT', '/rpc/auth_token', { body: { token: daemon.key } })).body.args;
  const greeting = [
    JSON.stringify({ namespace: 'rpc', name: 'auth_token', id: 'login', args: { token } }),
    JSON.stringify({
      namespace: 'events',
      name: 'subscribe',
      id: 'ready',
      args: { topics: 'life-preserver', batch },
    }),
  ];
  return {
    name: `Deckhand (${engine}${batch ? ', batched' : ''})`,
    engine,
    batch,
    daemon,
    pid: daemon.pid,
    subscribe: () => Reader.open(daemon.port, greeting, '"subscribe"'),
    prepare(labels) {
      const lines = labels.map((label) => `Mon Mar  2 10:00:00 UTC 2026: Creating snapshot on ${label}\n`);
      const bytes = Buffer.from(lines.join(''));
      return () => appendFileSync(daemon.settings.LP_LOG, bytes);
    },
    stop: () => daemon.destroy(),
  };
}

export async function startNats() {
  const program = findProgram('nats-server');
  if (program === undefined) throw new Error('This benchmark needs nats-server: apt install nats-server');
  const [folder, key, token] = [scratchFolder(), generateTlsKey(), randomUUID()];
  writeFileSync(join(folder, 'key.pem'), key);
  writeFileSync(join(folder, 'cert.pem'), await signCertificate(key, []));
  writeFileSync(
    join(folder, 'nats.conf'),
    `listen: "127.0.0.1:-1"\nping_interval: "1h"\nwrite_deadline: "60s"\nauthorization { token: "${token}" }
    websocket { host: "127.0.0.1", port: -1, tls { cert_file: "cert.pem", key_file: "key.pem" } }`,
  );
  const server = spawn(program, ['-c', 'nats.conf'], { cwd: folder, stdio: ['ignore', 'ignore', 'pipe'] });
  let log = '';
  server.stderr.on('data', (chunk) => (log += chunk));
  await until(() => log.includes('Server is ready'), 'nats-server');
  const portOf = (kind) => Number(new RegExp(`Listening for ${kind} \\D+127.0.0.1:(\\d+)`).exec(log)[1]);

  const login = `CONNECT ${JSON.stringify({ verbose: false, auth_token: token })}\r\n`;
  const publisher = connect({ host: '127.0.0.1', port: portOf('client'), noDelay: true }).resume();
  publisher.write(login);
  const webSocketPort = portOf('websocket');
  return {
    name: 'NATS',
    pid: server.pid,
    subscribe: () => Reader.open(webSocketPort, [`${login}SUB events 1\r\nPING\r\n`], 'PONG'),
    prepare(labels) {
      const messages = labels.map((label) => `PUB events ${EVENT_BYTES}\r\n${label.padEnd(EVENT_BYTES)}\r\n`);
      const bytes = Buffer.from(messages.join(''));
      return () => publisher.write(bytes);
    },
    async stop() {
      publisher.destroy();
      server.kill();
      await once(server, 'exit');
    },
  };
}

/** Runs `work` with NATS and then Deckhand on each engine that loads here, once for each of `batches`. */
export async function withBrokers(work, batches = [false]) {
  const brokers = [];
  try {
    brokers.push(await startNats());
    for (const { engine, skip } of ENGINES.toReversed())
      for (const batch of skip ? [] : batches) brokers.push(await startDeckhand(engine, batch));
    return await work(brokers);
  } finally {
    await Promise.all(brokers.map((broker) => broker.stop()));
  }
}

/** Adds subscribers to `readers` until it holds `count`. */
export async function growTo(count, readers, broker) {
  while (readers.length < count) {
    const length = Math.min(CONNECTS_AT_ONCE, count - readers.length);
    readers.push(...(await Promise.all(Array.from({ length }, broker.subscribe))));
  }
}
