// Real HTTP and SMTP servers on loopback that keep the notifications they are sent.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { json, text } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';

/** `answer(request)` may be replaced. It gives a status, `[status, headers]`, or a promise of either. */
export async function startWebReceiver(t) {
  const receiver = { attempts: [], taken: [], answer: () => 200 };
  const server = createServer(async (incoming, response) => {
    const { method, url, headers } = incoming;
    const request = { method, url, headers, body: await json(incoming), at: performance.now() };
    receiver.attempts.push(request);
    const [status, responseHeaders] = [await receiver.answer(request)].flat();
    if (status < 300) receiver.taken.push(request.body);
    response.writeHead(status, responseHeaders).end(`You asked for ${url}`);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  receiver.host = `127.0.0.1:${port}`;
  receiver.url = `http://${receiver.host}`;
  receiver.stop = () => server.close().closeAllConnections();
  receiver.start = () => once(server.listen(port, '127.0.0.1'), 'listening');
  t.teardown(receiver.stop);
  return receiver;
}

/** `options` are those of smtp-server, whose own certificate does not verify. */
export async function startMailReceiver(t, options = {}) {
  const taken = [];
  const server = new SMTPServer({
    logger: false,
    authOptional: true,
    allowInsecureAuth: true,
    disableReverseLookup: true,
    closeTimeout: 100,
    async onData(stream, { envelope, secure, user }, done) {
      const mail = { from: envelope.mailFrom.address, to: envelope.rcptTo.map(({ address }) => address) };
      const [head, ...body] = (await text(stream)).split('\r\n\r\n');
      taken.push({ ...mail, secure, user, head, body: body.join('\n\n').replaceAll('\r\n', '\n') });
      done();
    },
    ...options,
  });
  // A client that turns down the certificate hangs up in mid-handshake.
  server.on('error', () => {});
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => new Promise((resolve) => server.close(resolve)));
  return { taken, host: `127.0.0.1:${server.server.address().port}` };
}
