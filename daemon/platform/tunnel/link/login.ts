import type { KeyObject } from 'node:crypto';
import { answerChallenge } from '../../net/key-challenge.js';
import { publicKeyOf } from '../../net/public-key.js';
import { quote } from '../../../common/phrase.js';
import { type Envelope, field, renderEnvelope } from '../protocol.js';

export const LOGIN_ID = 'bridge_login';

/** A peer's side of `auth_ssl` at a bridge. */
export class LinkLogin {
  readonly #key: KeyObject;
  readonly #send: (text: string) => void;
  isDone = false;
  readonly done: Promise<void>;
  #finish = (): void => {};
  #hasAnswered = false;

  constructor(key: KeyObject, send: (text: string) => void) {
    this.#key = key;
    this.#send = send;
    this.done = new Promise((resolve) => (this.#finish = resolve));
  }

  start(): void {
    this.#send(renderEnvelope('rpc', 'auth_ssl', LOGIN_ID, ''));
  }

  /** Throws if the bridge refuses, or asks for more than one signature. */
  receive({ name, args }: Envelope): void {
    const challenge = field(args, 'test_string');
    if (name === 'error') {
      const detail = field(args, 'detail');
      const why = typeof detail === 'string' ? quote(detail, 200) : 'it has not allowed this key';
      throw new Error(`The bridge refused the login: ${why}`);
    } else if (typeof challenge === 'string' && !this.#hasAnswered) {
      this.#hasAnswered = true;
      // `md5_key` spares our bridge from trying every allowed key. The original bridge ignores it.
      const proof = {
        encrypted_string: answerChallenge(challenge, this.#key),
        md5_key: publicKeyOf(this.#key).checksum,
      };
      this.#send(renderEnvelope('rpc', 'auth_ssl', LOGIN_ID, proof));
    } else if (Array.isArray(args) && this.#hasAnswered) {
      this.isDone = true;
      this.#finish();
    } else {
      throw new Error('The bridge did not keep to the steps of a login');
    }
  }
}
