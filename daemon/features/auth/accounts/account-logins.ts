import { hash } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { Refusal } from '../../../common/errors.js';
import { findAccount, type HostAccount } from '../../../platform/host/accounts.js';
import { checkPassword, fitsPam, isPamInstalled } from '../../../platform/host/pam.js';
import type { Peer } from '../../../platform/net/types.js';
import type { Caller } from '../caller.js';
import type { Denial, Grant } from '../grant.js';
import type { Lockout } from '../lockout/lockout.js';
import { LoginGuard } from '../login-guard.js';
import type { LoginLog } from '../login-log.js';
import { accountLevel } from './account-level.js';
import { type AccountSettings, levelToday, pamRequest } from './account-rights.js';
import { proveLocalUid, type RelayedClient } from './local-proof.js';

/** Hides the time of the password hash, which PAM may skip for an unknown name. */
const MIN_FAILURE_MS = 400;
/** PAM is asked about this name in place of one that cannot get in, so that its own delay tells nothing. */
const DECOY_NAME = 'deckhand-refused-login';
const MAX_NAME_CHARACTERS = 256;

export interface AccountLoginSettings extends AccountSettings {
  readonly PASSWORD_LOGIN: boolean;
  readonly LOCAL_LOGIN: 'off' | 'read' | 'full';
}

/** Logins of host accounts: by password, or by an empty one over a connection that is the account's own. */
export class AccountLogins {
  readonly #settings: AccountLoginSettings;
  readonly #passwordGuard: LoginGuard;
  readonly #localGuard: LoginGuard;
  /** Requests that come together with the same Basic header share one check. */
  readonly #checking = new Map<string, { readonly peers: Peer[]; readonly grant: Promise<Grant> }>();

  constructor(settings: AccountLoginSettings, lockout: Lockout, log: LoginLog) {
    this.#settings = settings;
    const wrong = 'The name or password is wrong, or this account may not log in';
    const notLocal =
      "An empty password serves only a permitted user's own programs on this host, and never root";
    this.#passwordGuard = new LoginGuard('password', wrong, lockout, log);
    this.#localGuard = new LoginGuard('empty password', notLocal, lockout, log);
  }

  async logIn(username: string, password: string, visitor: RelayedClient): Promise<Grant> {
    const { peer } = visitor;
    if (!this.#settings.PASSWORD_LOGIN) {
      throw new Refusal('unauthenticated', 'This server takes no passwords. Log in with a key');
    }
    if (password !== '') return await this.#withPassword(username, password, peer);
    return await this.#localGuard.pass({
      attempt: { address: peer.address },
      isAwaited: () => peer.isConnected(),
      decide: () => this.#decideLocal(username, visitor),
    });
  }

  #withPassword(username: string, password: string, peer: Peer): Promise<Grant> {
    if (!isPamInstalled()) {
      throw new Refusal('unauthenticated', 'This server cannot check passwords: pamtester is not installed');
    }
    const { address } = peer;
    const id = hash('sha256', JSON.stringify([address, username, password]));
    const shared = this.#checking.get(id);
    shared?.peers.push(peer);
    if (shared !== undefined) return shared.grant;

    const peers = [peer];
    const grant = this.#passwordGuard
      .pass({
        attempt: { address, account: username.slice(0, MAX_NAME_CHARACTERS) },
        isAwaited: () => peers.some((waiting) => waiting.isConnected()),
        decide: async () => {
          const floor = delay(MIN_FAILURE_MS);
          const outcome = await this.#decidePassword(username, password, address);
          if ('reason' in outcome) await floor;
          return outcome;
        },
      })
      .finally(() => this.#checking.delete(id));
    this.#checking.set(id, { peers, grant });
    return grant;
  }

  async #decidePassword(username: string, password: string, address: string): Promise<Grant | Denial> {
    if (!fitsPam(password)) return { reason: 'the password is too long for PAM, or has a line break' };
    const account = await findAccount(username);
    const level = accountLevel(account, this.#settings);
    if (account === undefined || level === undefined) {
      await checkPassword(pamRequest(this.#settings, DECOY_NAME, address), 'decoy');
      return account
        ? { user: username, reason: 'not in ADMIN_GROUPS or AUDIT_GROUPS' }
        : { reason: 'no such account' };
    }
    const { accepted, reason } = await checkPassword(pamRequest(this.#settings, username, address), password);
    if (!accepted) return { user: username, reason };

    const caller = { username, uid: account.uid, level, credential: `password:${username}` };
    const review = async (): Promise<Caller | undefined> => {
      const current = this.#settings.PASSWORD_LOGIN && (await levelToday(account, address, this.#settings));
      return current ? { ...caller, level: current } : undefined;
    };
    return { caller, review };
  }

  async #decideLocal(username: string, visitor: RelayedClient): Promise<Grant | Denial> {
    if (this.#settings.LOCAL_LOGIN === 'off') return { reason: 'LOCAL_LOGIN is off' };
    if (visitor.peer.proxy !== undefined) return { reason: 'the connection is from one of TRUSTED_PROXIES' };
    const uid = await proveLocalUid(visitor);
    if (uid === undefined) return { reason: 'the connection is not proven to be that of a local program' };
    if (uid === 0) return { reason: 'the connection belongs to root' };
    const account = await findAccount(username);
    if (account?.uid !== uid) return { reason: `the connection belongs to another user, with uid ${uid}` };

    const review = (): Promise<Caller | undefined> => this.#localCaller(account, visitor.peer.address);
    const caller = await review();
    return caller ? { caller, review } : { user: username, reason: 'its groups or PAM keep the account out' };
  }

  async #localCaller(account: HostAccount, address: string): Promise<Caller | undefined> {
    const level = await levelToday(account, address, this.#settings);
    const { LOCAL_LOGIN, PASSWORD_LOGIN } = this.#settings;
    if (level === undefined || LOCAL_LOGIN === 'off' || !PASSWORD_LOGIN) return undefined;
    const caller = { username: account.name, uid: account.uid, level, credential: `local:${account.name}` };
    return LOCAL_LOGIN === 'full' ? caller : { ...caller, level: 'audit', isReadOnly: true };
  }
}
