import { Refusal } from '../../../common/errors.js';
import type { Peer } from '../../../platform/net/types.js';
import { type AccountSettings, levelToday } from '../accounts/account-rights.js';
import type { Caller } from '../caller.js';
import type { Denial, Grant } from '../grant.js';
import type { Lockout } from '../lockout/lockout.js';
import { LoginGuard } from '../login-guard.js';
import type { LoginLog } from '../login-log.js';
import type { ReviewedSessions } from '../reviewed-sessions.js';
import type { Session } from '../sessions.js';
import { Challenge } from '../../../platform/net/key-challenge.js';
import { keyCredential, type KeyRing, type RegisteredKey } from './key-ring.js';

const REFUSAL_TEXT =
  'The answer is not that of a registered key to an open challenge, or its user may not log in';

/** The two stages of `auth_ssl`. A challenge belongs to the connection that asked for it. */
export class KeyLogins {
  readonly #ring: KeyRing;
  readonly #sessions: ReviewedSessions;
  readonly #settings: AccountSettings;
  readonly #lockout: Lockout;
  readonly #challenges = new WeakMap<object, Challenge>();
  readonly #guard: LoginGuard;

  constructor(
    ring: KeyRing,
    sessions: ReviewedSessions,
    settings: AccountSettings,
    lockout: Lockout,
    log: LoginLog,
  ) {
    this.#ring = ring;
    this.#sessions = sessions;
    this.#settings = settings;
    this.#lockout = lockout;
    this.#guard = new LoginGuard('key', REFUSAL_TEXT, lockout, log);
  }

  challenge(connection: object, { address }: Peer): string {
    this.#lockout.check({ address });
    const challenge = new Challenge();
    this.#challenges.set(connection, challenge);
    return challenge.issue();
  }

  async logIn(connection: object, peer: Peer, answer: string): Promise<Session> {
    const challenge = this.#challenges.get(connection);
    this.#challenges.delete(connection);
    let signer: RegisteredKey | undefined;
    const grant = await this.#guard.pass({
      attempt: { address: peer.address },
      isAwaited: () => peer.isConnected(),
      decide: async () => {
        await this.#ring.whenCurrent();
        // A tunnel's TLS has proved the key already, so its client need not sign what a server chose.
        const proven = answer === '' ? peer.relay?.provenKey : undefined;
        signer = proven
          ? this.#ring.byChecksum(proven)
          : await challenge?.findSigner(answer, this.#ring.all());
        return signer ? this.#decide(signer, peer.address) : { reason: 'no key fits an open challenge' };
      },
    });
    // The key may have been revoked, or its user changed, while the host was being asked.
    await this.#ring.whenCurrent();
    if (signer === undefined || this.#ring.byChecksum(signer.checksum) !== signer) {
      throw new Refusal('unauthenticated', REFUSAL_TEXT);
    }
    return this.#sessions.open(grant, peer.address);
  }

  async #decide({ owner, level, checksum }: RegisteredKey, address: string): Promise<Grant | Denial> {
    const credential = keyCredential(checksum);
    if (level !== null) return { caller: { ...owner, level, credential } };

    const account = { name: owner.username, uid: owner.uid ?? -1 };
    const review = async (): Promise<Caller | undefined> => {
      const current = await levelToday(account, address, this.#settings);
      return current && { ...owner, level: current, credential };
    };
    const caller = await review();
    return caller
      ? { caller, review }
      : { user: account.name, reason: 'its groups or PAM keep the account out' };
  }
}
