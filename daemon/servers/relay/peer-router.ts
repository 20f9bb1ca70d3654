import { Refusal } from '../../common/errors.js';
import { renderEnvelope, renderRelayed } from '../../platform/tunnel/protocol.js';
import { PeerListNotifier } from './peer-list-notifier.js';
import { Directory, type Listed } from './directory.js';
import type { Outbox } from './outbox.js';

export interface Member extends Listed {
  readonly outbox: Outbox;
  cutAsSlow(): void;
}

/** The logged-in peers: tells each whom it sees, and passes frames between those that see each other. */
export class PeerRouter {
  readonly #members = new Map<string, Member>();
  readonly #notifier = new PeerListNotifier((id) => this.#announce(id));
  readonly #directory = new Directory((id) => this.#notifier.schedule(id));

  /** Joins the member, or replaces its checksums. */
  set(member: Member, checksums: ReadonlySet<string>): void {
    this.#members.set(member.id, member);
    this.#directory.set(member, checksums);
  }

  leave(id: string): void {
    const member = this.#members.get(id);
    this.#members.delete(id);
    if (member !== undefined) this.#directory.remove(member);
  }

  /** Throws a refusal, with `peer`, if the frame is not passed on. */
  forward(senderId: string, receiverId: string, body: string): void {
    const extra = { peer: receiverId };
    const receiver = this.#members.get(receiverId);
    if (receiver === undefined || !this.#directory.sees(senderId, receiverId)) {
      throw new Refusal('notFound', 'No peer in your list has this id', { extra });
    }
    this.#notifier.flush(receiverId);
    if (receiver.outbox.send(senderId, renderRelayed(senderId, body))) return;
    // A server is shared by its clients, so none of them may get it cut by sending more than its line carries.
    if (receiver.role === 'client') receiver.cutAsSlow();
    else throw new Refusal('tooMany', 'Too much is waiting for this server', { extra });
  }

  #announce(id: string): void {
    this.#members.get(id)?.outbox.sendLatest(() => {
      return renderEnvelope('events', 'bridge', '', { available_connections: this.#directory.listFor(id) });
    });
  }
}
