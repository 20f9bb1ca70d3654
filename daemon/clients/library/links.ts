import { frameReader } from './frames.js';
import type { Login } from './login.js';
import type { BusMessage, HostEvent, Topic } from './messages.js';
import type { OpenLink } from './stream.js';
import { openSysadmSocket } from './sysadm-socket.js';
import type { Transport } from './transport.js';

function closedError(code: number, reason: string): Error {
  return new Error(`The connection closed (${reason || code})`);
}

/** A connection that subscribes to SysAdm topics. */
export function topicLink(
  transport: Transport,
  login: Login,
  topics: readonly Topic[],
  onEvent: (event: HostEvent) => void,
): OpenLink {
  return async (since, link) => {
    const socket = await openSysadmSocket(transport, {
      onEvent(name, args) {
        if (link.isOver()) return;
        link.heard();
        if (typeof args.seq === 'number') link.reached(args.seq);
        onEvent({ topic: name.replace('_', '-'), args } as HostEvent);
      },
      onClose: (code, reason) => link.lost(closedError(code, reason)),
    });
    try {
      await login.withToken((token) => socket.call('rpc/auth_token', { token }));
      const { seq } = await socket.call<{ seq: number }>('events/subscribe', { topics, since, batch: true });
      // After a `since` the reply's seq lies ahead of the replay, and is no place to resume from.
      if (since === undefined) link.reached(seq);
    } catch (error) {
      link.lost(error as Error);
    }
    const probe = (): void =>
      void socket.call('rpc/identify').then(
        () => link.heard(),
        () => undefined,
      );
    return { probe, close: () => socket.close() };
  };
}

export interface BusAccess {
  readonly transport: Transport;
  readonly getTicket: () => Promise<{ ticket: string; seq: number }>;
  /** Resolves if the journal reaches back to a `seq`, and rejects with a 410 if not. */
  readonly checkSince: (since: number) => Promise<void>;
}

/** A connection to the event bus. */
export function busLink(
  access: BusAccess,
  types: readonly string[] | undefined,
  onMessage: (message: BusMessage) => void,
): OpenLink {
  return async (since, link) => {
    const { ticket, seq } = await access.getTicket();
    const query = new URLSearchParams({
      ticket,
      since: String(since ?? seq),
      batch: '1',
      ...(types && { types: types.join() }),
    });
    link.reached(since ?? seq);
    const readFrame = frameReader<BusMessage>((message) => {
      if (link.isOver()) return;
      if (message.seq !== undefined) link.reached(message.seq);
      onMessage(message);
    });
    const opening = access.transport.openSocket(`/socket/event_bus?${query.toString()}`, {
      onMessage(text) {
        if (link.isOver()) return;
        link.heard();
        if (text !== 'pong') readFrame(text);
      },
      onClose: (code, reason) => link.lost(closedError(code, reason)),
    });
    // A browser does not tell why an upgrade was refused.
    const socket = await opening.catch(async (cause: unknown) => {
      if (since !== undefined) await access.checkSince(since);
      throw new Error('The event bus did not open', { cause });
    });
    return { probe: () => socket.send('ping'), close: () => socket.close() };
  };
}
