import { hasStatus } from './errors.js';
import type { HostEvent, Topic } from './messages.js';
import type { OpenLink } from './stream.js';
import type { TransportResponse } from './transport.js';

interface Line {
  readonly seq?: number;
  readonly name?: string;
  readonly args?: { readonly seq?: number };
}

async function* linesOf({ body }: TransportResponse): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let rest = '';
  for await (const chunk of body) {
    const lines = (rest + decoder.decode(chunk, { stream: true })).split('\n');
    rest = lines.pop() ?? '';
    yield* lines;
  }
}

/** A connection to the SysAdm topics of any host, by a request whose answer does not end. */
export function hostTopicLink(
  get: (path: string) => Promise<TransportResponse>,
  topics: readonly Topic[],
  onEvent: (event: HostEvent) => void,
): OpenLink {
  let hasOpened = false;
  return async (since, link) => {
    const query = new URLSearchParams({
      topics: topics.join(),
      ...(since !== undefined && { since: String(since) }),
    });
    const response = await get(`/api/events?${query.toString()}`).catch((cause: unknown) => {
      // A host that has gone away may come back, as a daemon may.
      throw hasOpened && hasStatus(cause, 424) ? new Error((cause as Error).message, { cause }) : cause;
    });
    hasOpened = true;
    const read = async (): Promise<never> => {
      for await (const text of linesOf(response)) {
        if (link.isOver()) break;
        link.heard();
        const { name, args, seq = args?.seq } = text === '' ? {} : (JSON.parse(text) as Line);
        if (seq !== undefined) link.reached(seq);
        if (name !== undefined) onEvent({ topic: name.replace('_', '-'), args } as HostEvent);
      }
      throw new Error('The connection closed');
    };
    read().catch((error: unknown) => link.lost(error as Error));
    // The daemon sends an empty line every few seconds. That shows it alive, and ends the reading after a close.
    return { probe: () => undefined, close: () => undefined };
  };
}
