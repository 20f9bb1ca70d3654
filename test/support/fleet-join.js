import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** Runs `deckhand fleet join` with the password on standard input. */
export function join(daemon, databaseUrl, ...flags) {
  const url = new URL(databaseUrl);
  const input = `${url.password}\n`;
  url.password = '';
  return daemon.cli(['fleet', 'join', url.href, '--password', ...flags], { input });
}

/** A link to a database that breaks at the join's commit, before or after the server has it, until `repair`. */
export async function startBreakingLink(t, databaseUrl) {
  const url = new URL(databaseUrl);
  const port = Number(url.port);
  const link = {
    breaks: undefined,
    isBroken: false,
    repair: () => Object.assign(link, { breaks: undefined, isBroken: false }),
  };
  const server = createServer((client) => {
    if (link.isBroken) return client.destroy();
    const database = connect(port, '127.0.0.1');
    let isLastStep = false;
    for (const socket of [client, database]) socket.on('error', () => {});
    database.pipe(client);
    client.on('close', () => database.end());
    client.on('data', (bytes) => {
      isLastStep ||= bytes.includes('clock_timestamp()');
      if (!(link.breaks && isLastStep && bytes.includes('commit'))) return database.write(bytes);
      database.unpipe(client).resume();
      if (link.breaks === 'after') database.write(bytes);
      link.isBroken = true;
      client.destroy();
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.teardown(() => void server.close());
  url.port = server.address().port;
  return Object.assign(link, { url: url.href });
}
