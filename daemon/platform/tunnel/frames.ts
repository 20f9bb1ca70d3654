const KINDS = ['find', 'here', 'open', 'data', 'credit', 'close'] as const;

/**
 * The body of a relayed frame, `~<kind> <stream> <payload>`. Neither JSON nor base64 starts with `~`, which tells
 * these from an original client's. Nothing in them is trusted: all that matters is inside the TLS that `data` carries.
 */
export interface TunnelFrame {
  readonly kind: (typeof KINDS)[number];
  /** Chosen by the client; 0 for `find` and `here`. */
  readonly stream: number;
  readonly payload: string;
}

const HEADER = /^~([a-z]{1,6}) (\d{1,15}) /;

export function isTunnelFrame(body: string): boolean {
  return body.startsWith('~');
}

export function parseTunnelFrame(body: string): TunnelFrame | undefined {
  const [header, written, stream] = HEADER.exec(body) ?? [];
  const kind = KINDS.find((candidate) => candidate === written);
  if (header === undefined || kind === undefined) return undefined;
  return { kind, stream: Number(stream), payload: body.slice(header.length) };
}

export function renderTunnelFrame(kind: TunnelFrame['kind'], stream: number, payload = ''): string {
  return `~${kind} ${stream} ${payload}`;
}
