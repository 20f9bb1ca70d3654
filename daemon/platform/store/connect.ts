import postgres, { type Sql } from 'postgres';
import type { DatabaseSockets } from './sockets.js';

export type { Sql };

/** A URL, or the unix socket of the private cluster. */
export type DatabaseAddress = string | { readonly path: string };

export const PRIVATE_ROLE = 'deckhand';

const INT8 = 20;

export function connect(address: DatabaseAddress, sockets?: DatabaseSockets): Sql {
  const options = {
    max: 10,
    // Each connection is a PostgreSQL process, so an idle daemon keeps few.
    idle_timeout: 10,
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
    connection: {
      application_name: 'deckhand',
      // A frozen daemon must not keep the journal's lock from the rest of its fleet.
      idle_in_transaction_session_timeout: 60_000,
      // On by default in most builds. It compiles for far longer than any of our queries runs.
      jit: 'off',
    },
  };
  if (typeof address === 'string') return postgres(address, options);
  return postgres({
    ...options,
    ...(sockets === undefined && { path: address.path }),
    username: PRIVATE_ROLE,
    database: 'postgres',
    ssl: false,
  });
}
