import postgres, { type Sql } from 'postgres';
import { openSession, SESSION_SETTINGS } from './session-settings.js';
import type { DatabaseSockets } from './sockets.js';

export type { Sql };

/** A URL, or the unix socket of the private cluster. */
export type DatabaseAddress = string | { readonly path: string };

export const PRIVATE_ROLE = 'deckhand';

const INT8 = 20;
/** Longer than the pauses between an idle daemon's queries, each of which would otherwise start a process. */
const PRIVATE_IDLE_SECONDS = 35;

export function connect(address: DatabaseAddress, sockets?: DatabaseSockets, idleSeconds?: number): Sql {
  const options = {
    max: 10,
    // Each connection is a PostgreSQL process, so an idle daemon keeps few.
    idle_timeout: idleSeconds ?? (typeof address === 'string' ? 10 : PRIVATE_IDLE_SECONDS),
    connect_timeout: 5,
    queue_timeout: 30,
    keep_alive: 15,
    backoff: () => 0.1,
    // A query that waits for a lock must not hold up others behind it.
    max_pipeline: 1,
    socket:
      sockets &&
      (({ path }: { path?: string | false | undefined }, host: string, port: number) => {
        const file = typeof address === 'string' ? path : address.path;
        return sockets.connect(file ? { path: file } : { host, port }) as postgres.SocketLike;
      }),
    onnotice: () => undefined,
    types: { int8: { to: INT8, from: [INT8], serialize: String, parse: Number } },
    connection: { application_name: 'deckhand' },
  };
  if (typeof address === 'string') return postgres(address, { ...options, ...{ open: openSession } });
  return postgres({
    ...options,
    ...(sockets === undefined && { path: address.path }),
    connection: { ...options.connection, ...SESSION_SETTINGS },
    username: PRIVATE_ROLE,
    database: 'postgres',
    ssl: false,
  });
}
