import { createCipheriv, createDecipheriv, createECDH, type ECDH, hkdfSync, randomUUID } from 'node:crypto';

const CIPHER = 'aes-256-gcm';
const [KEY_BYTES, NONCE_BYTES, TAG_BYTES] = [32, 12, 16];

/** One run of a daemon, as the others address it. */
export interface Endpoint {
  readonly process: string;
  readonly publicKey: Buffer;
}

export type Direction = 'request' | 'answer';

/** The key of one direction of one exchange. A message's number is its nonce, so it opens only in its place. */
export class MessageKey {
  readonly #key: Buffer;

  constructor(key: Buffer) {
    this.#key = key;
  }

  encrypt(number: number, plain: Buffer): Buffer {
    const cipher = createCipheriv(CIPHER, this.#key, nonceOf(number));
    return Buffer.concat([cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
  }

  decrypt(number: number, encrypted: Buffer): Buffer {
    const decipher = createDecipheriv(CIPHER, this.#key, nonceOf(number), { authTagLength: TAG_BYTES });
    decipher.setAuthTag(encrypted.subarray(-TAG_BYTES));
    return Buffer.concat([decipher.update(encrypted.subarray(0, -TAG_BYTES)), decipher.final()]);
  }
}

function nonceOf(number: number): Buffer {
  const nonce = Buffer.alloc(NONCE_BYTES);
  nonce.writeUInt32BE(number, NONCE_BYTES - 4);
  return nonce;
}

/** This run's key pair. It is never stored, so no copy of the database or of a disk opens a message. */
export class OwnEndpoint implements Endpoint {
  readonly process = randomUUID();
  readonly #pair: ECDH = createECDH('prime256v1');
  readonly publicKey = this.#pair.generateKeys();

  keysFor(peer: Endpoint, exchange: string): Record<Direction, MessageKey> {
    const secret = this.#pair.computeSecret(peer.publicKey);
    const keyOf = (direction: Direction): MessageKey =>
      new MessageKey(Buffer.from(hkdfSync('sha256', secret, exchange, direction, KEY_BYTES)));
    return { request: keyOf('request'), answer: keyOf('answer') };
  }
}
