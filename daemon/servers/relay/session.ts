import { randomBytes } from 'node:crypto';
import type { Logger } from 'pino';
import { Challenge } from '../../platform/net/key-challenge.js';
import { Refusal } from '../../common/errors.js';
import { MAX_FRAME_BYTES } from '../../platform/net/limits.js';
import type { Socket, SocketListener } from '../../platform/net/types.js';
import { renderRefusal } from '../../platform/tunnel/errors.js';
import {
  type Envelope,
  IDENTIFY_ID,
  LIST_KEYS_ID,
  type Role,
  field,
  parseEnvelope,
  parseRelayed,
  renderEnvelope,
} from '../../platform/tunnel/protocol.js';
import { answerCall, readChecksums } from './calls.js';
import { Connection } from './connection.js';
import type { PeerAuth } from './peer-auth.js';
import type { AllowedKey } from './key-folder.js';
import * as limits from './limits.js';
import type { PeerRouter } from './peer-router.js';

const { CLOSE } = limits;

export interface SessionContext {
  readonly auth: PeerAuth;
  readonly router: PeerRouter;
  readonly log: Logger;
  readonly settings: { readonly LOGIN_TIMEOUT_SECONDS: number };
  onEnd(session: Session): void;
}

/** One peer's talk with the relay, from its first question to its last frame. */
export class Session implements SocketListener {
  readonly #context: SessionContext;
  readonly connection: Connection;
  key: AllowedKey | undefined;
  /** Random, so that it is never that of a peer from before a restart; short, since lists repeat it. */
  readonly #id = randomBytes(8).toString('hex');
  readonly #address: string;
  readonly #challenge = new Challenge();
  readonly #loginDeadline: NodeJS.Timeout;
  #role: Role | undefined;
  #checksums: ReadonlySet<string> | undefined;
  readonly #counts = { guestMessages: 0, loginTries: 0, keyLists: 0 };

  constructor(socket: Socket, context: SessionContext) {
    this.#context = context;
    this.#address = socket.peer.address;
    this.connection = new Connection(
      socket,
      () => this.#log(),
      () => this.#leave(),
    );
    context.auth.countGuest(this.#address, 1);
    const seconds = context.settings.LOGIN_TIMEOUT_SECONDS;
    this.#loginDeadline = setTimeout(() => {
      this.connection.cut(CLOSE.policy, `No login within ${seconds} s`);
    }, seconds * 1000);
    this.connection.say(renderEnvelope('rpc', 'identify', IDENTIFY_ID, ''));
  }

  onMessage(text: string): void {
    this.connection.noteLife();
    if (!this.connection.isOpen || !this.#keepsLimits(text)) return;
    const message = text.startsWith('{') ? parseEnvelope(text) : undefined;
    try {
      if (message === undefined) this.#forward(text);
      else if (message.name === 'response') this.#takeAnswer(message);
      else if (message.name === 'auth_ssl')
        this.#logIn(message).catch((error) => this.#refuse(error, message));
      else if (message.name === 'auth_clear') this.connection.cut(CLOSE.normal, 'Logged out');
      else if (message.name !== 'error') this.#reply(message, answerCall(message, this.key !== undefined));
    } catch (error) {
      this.#refuse(error, message);
    }
  }

  onPong(): void {
    this.connection.noteLife();
  }

  onClose(): void {
    this.connection.end();
  }

  startRound(): void {
    this.#counts.keyLists = 0;
    if (this.key !== undefined) this.connection.checkPulse();
  }

  #keepsLimits(text: string): boolean {
    const isGuest = this.key === undefined;
    const memberLimit = text.startsWith('{') ? limits.MAX_MESSAGE_BYTES : MAX_FRAME_BYTES;
    const limit = isGuest ? limits.MAX_GUEST_MESSAGE_BYTES : memberLimit;
    if (Buffer.byteLength(text) > limit) {
      this.connection.cut(CLOSE.tooLarge, `This message may have at most ${limit} bytes`);
    } else if (isGuest && ++this.#counts.guestMessages > limits.MAX_GUEST_MESSAGES) {
      this.connection.cut(CLOSE.policy, `More than ${limits.MAX_GUEST_MESSAGES} messages without a login`);
    }
    return this.connection.isOpen;
  }

  #forward(text: string): void {
    const frame = text.startsWith('{') ? undefined : parseRelayed(text);
    if (frame === undefined) {
      throw new Refusal('invalid', 'Expected JSON with a namespace and a name, or <peer id>\\n<body>');
    }
    if (this.key === undefined) throw new Refusal('unauthenticated', 'Log in with auth_ssl first');
    this.#context.router.forward(this.#id, frame.peerId, frame.body);
  }

  #takeAnswer({ id, args }: Envelope): void {
    if (id === IDENTIFY_ID && this.#role === undefined) {
      const type = field(args, 'type');
      if (type !== 'server' && type !== 'client') throw new Refusal('invalid', 'A type is server or client');
      this.#role = type;
    } else if (id === LIST_KEYS_ID && this.key !== undefined) {
      if (++this.#counts.keyLists > limits.MAX_KEY_LISTS_PER_ROUND) {
        const reason = `Changed its keys too often: more than ${limits.MAX_KEY_LISTS_PER_ROUND} times between pings`;
        return this.connection.cut(CLOSE.policy, reason);
      }
      this.#checksums = readChecksums(args);
    } else {
      return;
    }
    const [role, checksums, connection] = [this.#role, this.#checksums, this.connection];
    if (role === undefined || checksums === undefined) return;
    const member = { id: this.#id, role, outbox: connection.outbox, cutAsSlow: () => connection.cutAsSlow() };
    this.#context.router.set(member, checksums);
  }

  async #logIn(request: Envelope): Promise<void> {
    if (this.key !== undefined) throw new Refusal('conflict', 'This socket has already logged in');
    const [answer, named] = [field(request.args, 'encrypted_string'), field(request.args, 'md5_key')];
    if (typeof answer !== 'string') return this.#reply(request, { test_string: this.#challenge.issue() });
    if (++this.#counts.loginTries > limits.MAX_LOGIN_TRIES) {
      return this.connection.cut(CLOSE.policy, `More than ${limits.MAX_LOGIN_TRIES} tries to log in`);
    }
    const { auth } = this.#context;
    const checksum = typeof named === 'string' ? named : undefined;
    const key = await auth.admit(this.#address, this.#challenge, answer, checksum);
    if (!this.connection.isOpen || this.key !== undefined) return;
    this.#stopBeingGuest();
    this.key = key;
    this.#log().info('A peer logged in');
    // Peers expect a token and its lifetime. A bridge takes no token, so this one opens nothing.
    this.#reply(request, [randomBytes(16).toString('hex'), 300]);
    this.connection.say(renderEnvelope('rpc', 'settings', LIST_KEYS_ID, { action: 'list_ssl_checksums' }));
  }

  #reply({ namespace, id }: Envelope, args: unknown): void {
    this.connection.say(renderEnvelope(namespace, 'response', id, args));
  }

  #refuse(error: unknown, request: Envelope | undefined): void {
    if (error instanceof Refusal) return this.connection.say(renderRefusal(error, request));
    this.#log().error({ err: error }, 'Failed to handle a message');
    this.connection.cut(CLOSE.internalError, 'Internal error');
  }

  #stopBeingGuest(): void {
    clearTimeout(this.#loginDeadline);
    this.#context.auth.countGuest(this.#address, -1);
  }

  #leave(): void {
    if (this.key === undefined) this.#stopBeingGuest();
    else this.#log().info('A peer left');
    this.#context.router.leave(this.#id);
    this.#context.onEnd(this);
  }

  #log(): Logger {
    return this.#context.log.child({
      peer: this.#id,
      address: this.#address,
      role: this.#role,
      allowed: this.key?.name,
    });
  }
}
