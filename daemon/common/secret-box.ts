import { createCipheriv, createDecipheriv, randomBytes } from 'node:crypto';
import { errorMessage, Refusal } from './errors.js';
import { readTextIfPresent, writeFileAtomically } from './files.js';
import { phrase } from './phrase.js';

const CIPHER = 'aes-256-gcm';
const [KEY_BYTES, NONCE_BYTES, TAG_BYTES] = [32, 12, 16];

/** Encrypts values for the database, which a fleet shares and whose logs quote what fails. The key is a file. */
export class SecretBox {
  readonly #keyFile: string;
  #key?: Buffer;

  constructor(keyFile: string) {
    this.#keyFile = keyFile;
  }

  /** The first call makes the key. */
  encrypt(value: unknown): string {
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, this.#readKey() ?? this.#makeKey(), nonce);
    const body = Buffer.concat([cipher.update(JSON.stringify(value)), cipher.final()]);
    return Buffer.concat([nonce, cipher.getAuthTag(), body]).toString('base64');
  }

  decrypt<Value>(text: string): Value {
    try {
      const bytes = Buffer.from(text, 'base64');
      const decipher = createDecipheriv(CIPHER, this.#readKey() ?? '', bytes.subarray(0, NONCE_BYTES));
      decipher.setAuthTag(bytes.subarray(NONCE_BYTES, NONCE_BYTES + TAG_BYTES));
      const body = decipher.update(bytes.subarray(NONCE_BYTES + TAG_BYTES));
      return JSON.parse(Buffer.concat([body, decipher.final()]).toString()) as Value;
    } catch (cause) {
      throw new Refusal(
        'conflict',
        phrase`The stored secrets cannot be read, since ${this.#keyFile} is missing or is another key`,
        { cause },
      );
    }
  }

  #readKey(): Buffer | undefined {
    if (this.#key !== undefined) return this.#key;
    const text = readTextIfPresent(this.#keyFile);
    return text === undefined ? undefined : (this.#key = Buffer.from(text, 'base64'));
  }

  #makeKey(): Buffer {
    const key = randomBytes(KEY_BYTES);
    try {
      writeFileAtomically(this.#keyFile, `${key.toString('base64')}\n`);
    } catch (cause) {
      throw new Refusal('unavailable', phrase`The key for secrets cannot be written: ${errorMessage(cause)}`);
    }
    return (this.#key = key);
  }
}
