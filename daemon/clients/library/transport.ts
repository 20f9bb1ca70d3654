export interface TransportRequest {
  readonly method: string;
  /** With its query. */
  readonly path: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body?: string | Uint8Array;
}

export interface TransportResponse {
  readonly status: number;
  header(name: string): string | undefined;
  /** Read it to its end. It throws if the connection is cut. */
  readonly body: AsyncIterable<Uint8Array>;
}

export interface SocketHandlers {
  onMessage(text: string): void;
  /** Called once, and only for a socket that opened. */
  onClose(code: number, reason: string): void;
}

export interface TransportSocket {
  send(text: string): void;
  close(): void;
}

/** How a client reaches one daemon. Everything above this runs in Node and in a browser alike. */
export interface Transport {
  request(request: TransportRequest): Promise<TransportResponse>;
  openSocket(path: string, handlers: SocketHandlers): Promise<TransportSocket>;
  close(): void;
}

export async function readText({ body }: TransportResponse): Promise<string> {
  const decoder = new TextDecoder();
  let text = '';
  for await (const chunk of body) text += decoder.decode(chunk, { stream: true });
  return text + decoder.decode();
}
