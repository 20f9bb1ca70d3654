import { hasStatus } from './errors.js';
import { type Call, openSysadmSocket } from './sysadm-socket.js';
import type { Transport } from './transport.js';

export type Credentials =
  /** An API key, or a session token. */
  | { readonly key: string }
  /** A host account. */
  | { readonly username: string; readonly password: string }
  /** Turns an `auth_ssl` challenge into its answer, with a registered key. */
  | { readonly answerChallenge: (challenge: string) => string }
  /** Gets a session token in a way of its own, at first and whenever the last one has ended. */
  | { readonly logIn: (call: Call) => Promise<string> };

async function logIn(call: Call, credentials: Exclude<Credentials, { key: string }>): Promise<string> {
  if ('logIn' in credentials) return credentials.logIn(call);
  if ('username' in credentials) return (await call<[string]>('rpc/auth', credentials))[0];
  const { test_string: challenge } = await call<{ test_string: string }>('rpc/auth_ssl');
  return (
    await call<[string]>('rpc/auth_ssl', { encrypted_string: credentials.answerChallenge(challenge) })
  )[0];
}

/** Keeps a bearer token at hand, and logs in anew when a session has expired or the daemon has restarted. */
export class Login {
  readonly #transport: Transport;
  readonly #credentials: Credentials;
  #token: Promise<string> | undefined;

  constructor(transport: Transport, credentials: Credentials) {
    this.#transport = transport;
    this.#credentials = credentials;
  }

  async withToken<Result>(use: (token: string) => Promise<Result>): Promise<Result> {
    if ('key' in this.#credentials) return use(this.#credentials.key);
    const kept = this.#token;
    try {
      return await use(await (this.#token ??= this.#fetchToken(this.#credentials)));
    } catch (error) {
      if (kept === undefined || !hasStatus(error, 401)) throw error;
      if (this.#token === kept) this.#token = undefined;
      return use(await (this.#token ??= this.#fetchToken(this.#credentials)));
    }
  }

  async #fetchToken(credentials: Exclude<Credentials, { key: string }>): Promise<string> {
    try {
      const socket = await openSysadmSocket(this.#transport);
      return await logIn(socket.call, credentials).finally(() => socket.close());
    } catch (error) {
      this.#token = undefined;
      throw error;
    }
  }
}
