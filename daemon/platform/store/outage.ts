import { errorCode, Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';

/** SQLSTATE classes: connection, resources (a full disk), shutdown, I/O; damage; a read-only session or disk; a timed-out session. */
const SERVER_OUTAGE = /^(08...|53...|57P0.|58...|XX00[12]|25006|42501|25P03)$/;
const CLIENT_OUTAGE = /^(CONNECTION_\w+|CONNECT_TIMEOUT|QUEUE_TIMEOUT|QUERY_TIMEOUT)$/;
/** A transaction whose link breaks as it logs in fails with the socket's bare error. */
const BROKEN_LINK = /^E(CONNRESET|CONNABORTED|PIPE|TIMEDOUT|HOSTUNREACH|HOSTDOWN|NETUNREACH|NETDOWN)$/;
const SYSTEM_ERROR = /^E[A-Z_]+$/;
const UNSTORABLE_TEXT = new Set(['22021', '22P05']);

/** Whether a query failed because the store cannot serve now, so that the same query may work later. */
export function isOutage(error: unknown): boolean {
  if (error instanceof Refusal) return error.kind === 'unavailable';
  const code = errorCode(error) ?? '';
  if (SERVER_OUTAGE.test(code) || CLIENT_OUTAGE.test(code) || BROKEN_LINK.test(code)) return true;
  // Only postgres.js puts the query on a system error. A transaction that finds no server has no query yet.
  return SYSTEM_ERROR.test(code) && ('query' in (error as Error) || isFailedConnect(error));
}

/** A name with several addresses fails with all their errors together. */
function isFailedConnect(error: unknown): boolean {
  if (error instanceof AggregateError) return error.errors.some(isFailedConnect);
  return ['connect', 'getaddrinfo'].includes((error as NodeJS.ErrnoException).syscall ?? '');
}

export function unavailable(cause?: unknown): Refusal {
  const text =
    errorCode(cause) === '53100'
      ? phrase`The database's disk is full; try again when there is room`
      : phrase`The database is not available; try again shortly`;
  return new Refusal('unavailable', text, { cause });
}

/** What to tell a caller about an error; undefined for one that is our own fault. */
export function asRefusal(error: unknown): Refusal | undefined {
  if (error instanceof Refusal) return error;
  if (isOutage(error)) return unavailable(error);
  if (!UNSTORABLE_TEXT.has(errorCode(error) ?? '')) return undefined;
  return new Refusal('invalid', phrase`Text cannot hold a NUL character`, { cause: error });
}
