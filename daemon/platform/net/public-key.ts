import { createHash, createPublicKey, type KeyObject } from 'node:crypto';
import { Refusal } from '../../common/errors.js';

export const MIN_KEY_BITS = 2048;
export const MAX_KEY_BITS = 8192;
export const MAX_KEY_CHARACTERS = 16_384;

/** Larger exponents only make each login attempt cost us more. */
const MAX_EXPONENT = 2n ** 32n + 1n;

/** An RSA public key in the forms that SysAdm uses. */
export interface PublicKey {
  readonly key: KeyObject;
  /** As OpenSSL and Qt write it, whatever form the key came in, so that one key has one checksum. */
  readonly pem: string;
  /** Base64 of the PEM: the wire's `pub_key`. */
  readonly encoded: string;
  /** Base64 of the PEM's MD5: the wire's `md5_key`. It names a key and proves nothing. */
  readonly checksum: string;
}

/** Reads a public key or a certificate, as PEM or as base64 of the PEM. Throws an `invalid` refusal. */
export function parsePublicKey(text: string): PublicKey {
  if (text.length > MAX_KEY_CHARACTERS) {
    throw new Refusal('invalid', `A public key may have at most ${MAX_KEY_CHARACTERS} characters`);
  }
  const pem = text.includes('-----BEGIN') ? text : Buffer.from(text, 'base64').toString('latin1');
  if (pem.includes('PRIVATE KEY-----')) {
    throw new Refusal('invalid', 'This is a private key. Give its public half: openssl pkey -pubout');
  }
  let key: KeyObject;
  try {
    key = createPublicKey(pem);
  } catch (cause) {
    throw new Refusal('invalid', 'Expected an RSA public key as PEM, or as base64 of the PEM', { cause });
  }
  return publicKeyOf(key);
}

/** The public half of a private or public key. Throws an `invalid` refusal for one that logins do not take. */
export function publicKeyOf(anyHalf: KeyObject): PublicKey {
  const key = anyHalf.type === 'public' ? anyHalf : createPublicKey(anyHalf);
  requireSoundRsa(key);
  const pem = key.export({ type: 'spki', format: 'pem' }).toString();
  return {
    key,
    pem,
    encoded: Buffer.from(pem).toString('base64'),
    checksum: createHash('md5').update(pem).digest('base64'),
  };
}

function requireSoundRsa(key: KeyObject): void {
  if (key.asymmetricKeyType !== 'rsa') {
    throw new Refusal('invalid', `Expected an RSA key, and got one of type ${key.asymmetricKeyType}`);
  }
  const { modulusLength: bits = 0, publicExponent: exponent = 0n } = key.asymmetricKeyDetails ?? {};
  if (bits < MIN_KEY_BITS || bits > MAX_KEY_BITS) {
    throw new Refusal(
      'invalid',
      `Expected a key of ${MIN_KEY_BITS} to ${MAX_KEY_BITS} bits, and got ${bits}`,
    );
  }
  // With an exponent of 1, anyone could answer a challenge.
  if (exponent < 3n || exponent > MAX_EXPONENT || exponent % 2n === 0n) {
    throw new Refusal('invalid', `Expected an odd public exponent from 3 to ${MAX_EXPONENT}`);
  }
}
