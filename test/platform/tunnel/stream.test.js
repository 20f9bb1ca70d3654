import { randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { setImmediate as nextTurn } from 'node:timers/promises';
import t from 'tap';
import { renderRelayed } from '../../../dist/platform/tunnel/protocol.js';
import { MAX_WAITING_PER_SENDER } from '../../../dist/servers/relay/limits.js';
import { parseTunnelFrame } from '../../../dist/platform/tunnel/frames.js';
import { secureAsClient, secureAsServer, tunnelContext } from '../../../dist/platform/tunnel/handshake.js';
import { MAX_STREAMS_PER_PEER, TunnelStream, WINDOW } from '../../../dist/platform/tunnel/stream.js';
import { makeIdentity } from '../../support/bridge.js';

const [client, server] = await Promise.all([makeIdentity(), makeIdentity()]);

function streamPair() {
  const traffic = { characters: 0, inFlight: 0 };
  const ends = [1, 0].map((other) => {
    const send = (body, sent) => {
      traffic.characters += body.length;
      traffic.inFlight += 1;
      setImmediate(() => {
        traffic.inFlight -= 1;
        if (!ends[other].destroyed) ends[other].receive(parseTunnelFrame(body));
        sent?.();
      });
    };
    return new TunnelStream(1, send, () => {});
  });
  const settled = async () => {
    for (let calm = 0; calm < 20; calm = traffic.inFlight === 0 ? calm + 1 : 0) await nextTurn();
  };
  return { ends, traffic, settled };
}

async function securePair() {
  const pair = streamPair();
  const [near, far] = await Promise.all([
    secureAsClient(pair.ends[0], tunnelContext(client), server.pin),
    secureAsServer(pair.ends[1], tunnelContext(server)),
  ]);
  return { ...pair, near, far };
}

t.test('a sender stops with its reader, and every byte arrives once that reads on', async (t) => {
  const { near, far, ends, traffic, settled } = await securePair();
  t.equal(near.getProtocol(), 'TLSv1.3');
  const bytes = randomBytes(4 * 1024 * 1024);
  far.end(bytes);
  await settled();
  t.ok(traffic.characters < 3 * WINDOW, `${traffic.characters} characters were sent`);
  t.ok(bytes.equals(await buffer(near)));
  await settled();
  t.same(
    [near, far, ...ends].map((stream) => stream.destroyed),
    [true, true, true, true],
  );
});

t.test('what was sent before a close still reaches a reader that comes late', async (t) => {
  const { near, far, settled } = await securePair();
  const bytes = randomBytes(100_000);
  far.end(bytes, () => far.destroy());
  await settled();
  t.ok(bytes.equals(await buffer(near)));
});

t.test(
  'all windows of a peer fit into what the relay holds for it, even in the smallest frames',
  async (t) => {
    const frames = [];
    const send = (body, sent) => {
      frames.push(renderRelayed('0123456789abcdef', body));
      setImmediate(sent);
    };
    const stream = new TunnelStream(999_999_999, send, () => {});
    while (stream.writableLength === 0) {
      stream.write('x');
      await nextTurn();
    }
    t.ok(frames.length > 1000);
    t.ok(frames.join('').length <= WINDOW);
    t.ok(MAX_STREAMS_PER_PEER * WINDOW < MAX_WAITING_PER_SENDER);
  },
);

t.test('a peer that breaks the flow control loses the stream', async (t) => {
  for (const frame of [
    { kind: 'data', payload: 'A'.repeat(WINDOW) },
    { kind: 'credit', payload: '1' },
    { kind: 'credit', payload: 'much' },
  ]) {
    const [stream] = streamPair().ends;
    stream.receive(frame);
    t.ok(stream.destroyed, `${frame.kind} ${frame.payload.slice(0, 4)}`);
  }
});

t.test('a server with another key is refused', async (t) => {
  const { ends } = streamPair();
  const impostor = secureAsServer(ends[1], tunnelContext(client)).catch(() => {});
  await t.rejects(secureAsClient(ends[0], tunnelContext(client), server.pin), /not the pinned/);
  await impostor;
});
