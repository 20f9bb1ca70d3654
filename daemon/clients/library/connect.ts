import { createPrivateKey } from 'node:crypto';
import { answerChallenge } from '../../platform/net/key-challenge.js';
import { DeckhandClient } from './client.js';
import { createDirectDialer, daemonUrl } from './direct-dialer.js';
import type { Credentials } from './login.js';
import { type Dialer, NodeTransport } from './node-transport.js';

export type ClientOptions = (
  | {
      readonly url: string;
      /** `sha256//…`, as `deckhand status` shows it. Without it the certificate must come from a known CA. */
      readonly pin?: string;
    }
  /** Such as `createBridgeDialer` makes. */
  | { readonly dialer: Dialer }
) &
  (
    | Credentials
    /** A registered RSA key, as PEM. */
    | { readonly privateKey: string }
  ) & { readonly headers?: Readonly<Record<string, string>> };

/** Picks the credentials out of the options, so that nothing else of them is ever sent. */
function credentialsOf(options: ClientOptions): Credentials {
  if ('key' in options) return { key: options.key };
  if ('username' in options) return { username: options.username, password: options.password };
  if ('logIn' in options) return { logIn: options.logIn };
  if ('answerChallenge' in options) return { answerChallenge: options.answerChallenge };
  const privateKey = createPrivateKey(options.privateKey);
  return { answerChallenge: (challenge) => answerChallenge(challenge, privateKey) };
}

function transportOf(options: ClientOptions): NodeTransport {
  if ('dialer' in options) return new NodeTransport(options.dialer);
  const url = daemonUrl(options.url);
  return new NodeTransport(createDirectDialer(url, options.pin), url.host);
}

/** A client for Node. It connects when it is first used. */
export function createClient(options: ClientOptions): DeckhandClient {
  return new DeckhandClient(transportOf(options), credentialsOf(options), options.headers);
}
