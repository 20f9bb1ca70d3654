// Rates `GET /api/` with a key against a bare handler on the same engine, over TLS with keep-alive.
// Usage: node scripts/bench/api.js [rounds] [seconds] [connections]...
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { connect, createSecureContext } from 'node:tls';
import { ENGINES, TestDaemon } from '../../test/support/daemon.js';
import { freePort } from '../../test/support/ports.js';
import { against, median } from './support/figures.js';
import { cpuSeconds } from './support/usage.js';

const CONNECTIONS = [64, 640];
const MIN_RATIO = 0.5;
const WARM_UP_SECONDS = 2;

const secureContext = createSecureContext();

/** Raw sockets with one request under way each, since Node's HTTP client is slower than either server. */
async function openClient(port, request, body) {
  let answer = '';
  let run, failure;
  const take = (length, bytes) => {
    answer += bytes.latin1Slice(0, length);
    if (answer.startsWith('HTTP/1.1 200') && !answer.endsWith('}}')) return;
    if (!answer.endsWith(`\r\n\r\n${body}`))
      return void socket.destroy(new Error(`A wrong answer: ${answer}`));
    answer = '';
    run.answers += 1;
    if (performance.now() < run.end) socket.write(request);
    else run.resolve(run.answers);
  };
  const onread = { buffer: Buffer.alloc(4096), callback: take };
  const socket = connect({
    host: '127.0.0.1',
    port,
    rejectUnauthorized: false,
    secureContext,
    onread,
  }).setNoDelay();
  await once(socket, 'secureConnect');
  const fail = (error) => (run ? run.reject(error) : (failure ??= error));
  socket.on('error', fail).on('end', () => fail(new Error('The server hung up')));
  return {
    close: () => socket.destroy(),
    askUntil: (end) =>
      new Promise((resolve, reject) => {
        run = { end, resolve, reject, answers: 0 };
        if (failure) reject(failure);
        else socket.write(request);
      }),
  };
}

async function measure({ port, pid }, { key, body }, connections, seconds) {
  const request = Buffer.from(
    `GET /api/ HTTP/1.1\r\nHost: 127.0.0.1:${port}\r\nUser-Agent: bench\r\nAccept: application/json\r\n` +
      `Authorization: Bearer ${key}\r\n\r\n`,
  );
  const clients = await Promise.all(
    Array.from({ length: connections }, () => openClient(port, request, body)),
  );
  try {
    const [started, cpuBefore] = [performance.now(), cpuSeconds([pid])];
    const counts = await Promise.all(clients.map((client) => client.askUntil(started + seconds * 1000)));
    const answers = counts.reduce((sum, count) => sum + count);
    return {
      rate: (answers * 1000) / (performance.now() - started),
      cpu: ((cpuSeconds([pid]) - cpuBefore) * 1e6) / answers,
    };
  } finally {
    for (const client of clients) client.close();
  }
}

async function startBare(engine, stateDir, body) {
  const port = await freePort();
  const [certFile, keyFile] = ['cert.pem', 'key.pem'].map((name) => join(stateDir, 'tls', name));
  const child = fork(join(import.meta.dirname, 'support/bare-server.js'), [
    JSON.stringify({ engine, port, certFile, keyFile, body }),
  ]);
  await once(child, 'message');
  return { port, pid: child.pid, stop: () => child.kill() };
}

/** The two servers take turns, so that a busy moment of the machine falls on both. */
async function compare(servers, exchange, connections, { rounds, seconds }) {
  const runs = servers.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, server] of servers.entries())
      runs[index].push(await measure(server, exchange, connections, seconds));
  }
  const [deckhand, bare] = runs.map((all) => ({
    rate: median(all.map(({ rate }) => rate)),
    cpu: median(all.map(({ cpu }) => cpu)),
  }));
  const ratio = deckhand.rate / bare.rate;
  return { connections, deckhand, bare, ratio, cpuRatio: bare.cpu / deckhand.cpu };
}

/**
 * One result for each engine and number of connections: median answers a second, and microseconds of CPU for each.
 * The client may be what limits the faster server, so `cpuRatio` is the ratio if neither had to wait for it.
 */
async function* benchApi(rounds = 5, seconds = 2, ...counts) {
  for (const { engine } of ENGINES.filter(({ skip }) => !skip)) {
    const daemon = new TestDaemon({ engine });
    let bare;
    try {
      await daemon.start();
      const exchange = { key: daemon.key, body: (await daemon.http('GET', '/api/')).text };
      bare = await startBare(engine, daemon.stateDir, exchange.body);
      for (const server of [daemon, bare]) await measure(server, exchange, CONNECTIONS[0], WARM_UP_SECONDS);
      for (const connections of counts.length > 0 ? counts : CONNECTIONS) {
        yield { engine, ...(await compare([daemon, bare], exchange, connections, { rounds, seconds })) };
      }
    } finally {
      bare?.stop();
      await daemon.destroy();
    }
  }
}

const results = benchApi(...process.argv.slice(2).map(Number));
const show = ({ rate, cpu }) => `${rate.toFixed(0)} a second (${cpu.toFixed(1)} µs of CPU each)`;
for await (const { engine, connections, deckhand, bare, ratio, cpuRatio } of results) {
  console.log(
    `${engine}, ${connections} connections: GET /api/ ${show(deckhand)}, bare ${show(bare)}; ` +
      `${ratio.toFixed(2)} of its rate ${against(`at least ${MIN_RATIO}`, ratio >= MIN_RATIO)}, ${cpuRatio.toFixed(2)} by CPU`,
  );
}
