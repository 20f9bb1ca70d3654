import { toError } from './errors.js';
import { frameReader } from './frames.js';
import type { Transport, TransportSocket } from './transport.js';

/** Sends a SysAdm request to `namespace/name` and resolves to its reply's `args`. */
export type Call = <Reply = unknown>(path: string, args?: unknown) => Promise<Reply>;

interface Envelope {
  readonly name: string;
  readonly id: string;
  readonly args: Record<string, unknown>;
}

export interface SysadmSocket {
  readonly call: Call;
  close(): void;
}

export interface SysadmHandlers {
  onEvent?(name: string, args: Record<string, unknown>): void;
  onClose?(code: number, reason: string): void;
}

/** One socket that matches replies to requests. It does not reconnect. */
export async function openSysadmSocket(
  transport: Transport,
  handlers: SysadmHandlers = {},
): Promise<SysadmSocket> {
  const waiting = new Map<string, { resolve(args: unknown): void; reject(error: Error): void }>();
  let lastId = 0;
  let closed: Error | undefined;
  const socket: TransportSocket = await transport.openSocket('/', {
    onMessage: frameReader<Envelope>(({ name, id, args }) => {
      if (name !== 'response' && name !== 'error') return handlers.onEvent?.(name, args);
      if (name === 'error') waiting.get(id)?.reject(toError(Number(args.code), args));
      else waiting.get(id)?.resolve(args);
      waiting.delete(id);
    }),
    onClose(code, reason) {
      closed = new Error(`The connection closed (${reason || code})`);
      for (const request of waiting.values()) request.reject(closed);
      handlers.onClose?.(code, reason);
    },
  });
  return {
    call: <Reply>(path: string, args: unknown = '') =>
      new Promise<Reply>((resolve, reject) => {
        if (closed) return reject(closed);
        const [namespace, name] = path.split('/');
        const id = String(++lastId);
        waiting.set(id, { resolve, reject });
        socket.send(JSON.stringify({ namespace, name, id, args }));
      }),
    close: () => socket.close(),
  };
}
