import type { SocketHandlers, Transport, TransportSocket } from '../../library/transport.js';

const UNREACHABLE = 'The daemon cannot be reached';

/** Relative to the page, so that the console also works below a reverse proxy's path. */
function urlOf(path: string): string {
  return new URL(`.${path}`, location.href).href;
}

async function* chunksOf({ body }: Response): AsyncGenerator<Uint8Array> {
  const reader = body?.getReader();
  try {
    for (let read = await reader?.read(); read?.done === false; read = await reader?.read()) yield read.value;
  } finally {
    // A browser has six connections for all its tabs, and an answer without an end would keep one.
    reader?.cancel().catch(() => undefined);
  }
}

function openSocket(path: string, handlers: SocketHandlers): Promise<TransportSocket> {
  return new Promise((resolve, reject) => {
    const socket = new WebSocket(urlOf(path).replace(/^http/, 'ws'));
    socket.onmessage = ({ data }) => handlers.onMessage(String(data));
    socket.onclose = () => reject(new Error(UNREACHABLE));
    socket.onopen = () => {
      socket.onclose = ({ code, reason }) => handlers.onClose(code, reason);
      resolve({ send: (text) => socket.send(text), close: () => socket.close() });
    };
  });
}

/** Reaches the daemon that served the page. */
export const browserTransport: Transport = {
  async request({ method, path, headers, body }) {
    // Without credentials, a 401 never brings up the browser's own password prompt.
    const options = { method, headers, body, cache: 'no-store', credentials: 'omit' } as RequestInit;
    const response = await fetch(urlOf(path), options).catch((cause: unknown) => {
      throw new Error(UNREACHABLE, { cause });
    });
    return {
      status: response.status,
      header: (name) => response.headers.get(name) ?? undefined,
      body: chunksOf(response),
    };
  },
  openSocket,
  close: () => undefined,
};
