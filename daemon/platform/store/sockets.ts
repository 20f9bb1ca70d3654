import { connect, type Socket } from 'node:net';

function connectionError(code: string, message: string): Error {
  return Object.assign(new Error(message), { code });
}

export function noAnswer(): Error {
  return connectionError('CONNECTION_SILENT', 'it does not answer');
}

/** The sockets of a connection pool. With them in hand, queries that wait on a hung server can be made to fail. */
export class DatabaseSockets {
  readonly #sockets = new Set<Socket>();
  /** While false, a query that needs a new connection fails at once, as an outage. */
  isOpen = true;

  connect(target: { path: string } | { host: string; port: number }): Socket {
    if (!this.isOpen) throw connectionError('CONNECTION_NOT_OPEN', 'The database is not open');
    const socket = connect(target).setNoDelay(true);
    this.#sockets.add(socket);
    return socket.once('close', () => this.#sockets.delete(socket));
  }

  destroyAll(): void {
    for (const socket of this.#sockets) socket.destroy(noAnswer());
  }
}
