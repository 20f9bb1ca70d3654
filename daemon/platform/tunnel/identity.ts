import { type KeyObject, X509Certificate, createPrivateKey, generateKeyPair } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { SetupError, errorMessage } from '../../common/errors.js';
import { writeFileAtomically } from '../../common/files.js';
import { publicKeyPin } from '../net/pin.js';

/**
 * What a server or a client shows through a bridge. The keys are two because a bridge login signs whatever
 * text the bridge sends: with one key, a bridge could have a server's challenge answered for it.
 */
export interface Identity {
  /** Logs in to bridges, and is worth nothing anywhere else. */
  readonly bridgeKey: KeyObject;
  /** Proves this end inside the tunnel. A client's key is registered with servers; a server's is pinned. */
  readonly tunnel: { readonly key: string; readonly cert: string };
  readonly tunnelPublicKey: KeyObject;
  readonly pin: string;
}

const KEY_BITS = 2048;
const PEM_BLOCK = /-----BEGIN ([A-Z ]+)-----[^-]+-----END \1-----/g;

/** The text of a new identity file: the bridge key, the tunnel key and its certificate. */
export async function generateIdentity(): Promise<string> {
  const { generate } = await import('selfsigned');
  const [{ privateKey }, tunnel] = await Promise.all([
    promisify(generateKeyPair)('rsa', { modulusLength: KEY_BITS }),
    // The name is the same for all, so that a certificate tells nothing of its owner.
    generate([{ name: 'commonName', value: 'deckhand' }], {
      keySize: KEY_BITS,
      algorithm: 'sha256',
      notAfterDate: new Date('9999-12-31'),
    }),
  ]);
  const bridgeKey = privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();
  return [bridgeKey, tunnel.private, tunnel.cert].map((block) => `${block.trim()}\n`).join('');
}

export function parseIdentity(text: string): Identity {
  const [bridgePem, key, cert] = text.match(PEM_BLOCK) ?? [];
  if (bridgePem === undefined || key === undefined || cert === undefined) {
    throw new Error('expected two private keys and a certificate, as `deckhand bridge keygen` writes them');
  }
  const bridgeKey = createPrivateKey(bridgePem);
  const certificate = new X509Certificate(cert);
  if (!certificate.checkPrivateKey(createPrivateKey(key))) {
    throw new Error('its certificate does not belong to its second key');
  }
  if (certificate.checkPrivateKey(bridgeKey)) throw new Error('its two keys must differ');
  return {
    bridgeKey,
    tunnel: { key, cert },
    tunnelPublicKey: certificate.publicKey,
    pin: publicKeyPin(certificate),
  };
}

export async function readIdentity(path: string): Promise<Identity> {
  try {
    return parseIdentity(await readFile(path, 'utf8'));
  } catch (error) {
    throw new SetupError(`Cannot use the identity ${path}: ${errorMessage(error)}`, { cause: error });
  }
}

export async function readOrCreateIdentity(path: string): Promise<Identity> {
  if (!existsSync(path)) writeFileAtomically(path, await generateIdentity());
  return readIdentity(path);
}
