import { UntrustedServer } from '../../common/untrusted-server.js';
import { readText, type TransportResponse } from './transport.js';

/** The daemon turned a request down. `status` is as in HTTP, for SysAdm calls too. */
export class DeckhandError extends Error {
  override readonly name = 'DeckhandError';

  constructor(
    readonly status: number,
    message: string,
    /** The whole error reply, which may have fields such as `allowed`. */
    readonly reply: Readonly<Record<string, unknown>> = {},
  ) {
    super(message);
  }
}

export { UntrustedServer };

/** Whether trying again cannot help. */
export function isFinal(error: unknown): boolean {
  return (
    error instanceof UntrustedServer ||
    (error instanceof DeckhandError && error.status < 500 && error.status !== 429)
  );
}

export function hasStatus(error: unknown, status: number): boolean {
  return error instanceof DeckhandError && error.status === status;
}

/** From the `args` of a SysAdm error, or the body of an /api one. */
export function toError(status: number, reply: Record<string, unknown>): DeckhandError {
  const message = reply.detail ?? reply.error;
  return new DeckhandError(
    status,
    typeof message === 'string' ? message : `The server answered with ${status}`,
    reply,
  );
}

export async function errorFromResponse(response: TransportResponse): Promise<DeckhandError> {
  try {
    const reply = JSON.parse(await readText(response)) as Record<string, unknown> & {
      args?: Record<string, unknown>;
    };
    return toError(response.status, reply.args ?? reply);
  } catch {
    return toError(response.status, {});
  }
}
