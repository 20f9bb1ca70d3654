import { createPublicKey, generateKeyPairSync } from 'node:crypto';
import { isIP } from 'node:net';
import { hostname } from 'node:os';

const DAY_MS = 86_400_000;
/** Browsers refuse a certificate that lasts longer than 398 days. */
const VALID_DAYS = 365;
const [DNS_NAME, IP_ADDRESS] = [2, 7] as const;

export function generateTlsKey(): string {
  const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  return privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();
}

/** A certificate for this host's name, loopback and the given addresses. */
export async function signCertificate(privateKey: string, addresses: readonly string[]): Promise<string> {
  const { generate } = await import('selfsigned');
  const publicKey = createPublicKey(privateKey).export({ type: 'spki', format: 'pem' }).toString();
  const names = new Set([hostname(), 'localhost', '127.0.0.1', '::1', ...addresses]);
  const altNames = [...names]
    .filter((name) => /^[\w.:-]+$/.test(name) && name !== '0.0.0.0' && name !== '::')
    .map((name) => (isIP(name) ? { type: IP_ADDRESS, ip: name } : { type: DNS_NAME, value: name }));
  const { cert } = await generate([{ name: 'commonName', value: 'Deckhand' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    keyPair: { privateKey, publicKey },
    // A client whose clock is behind must take it too.
    notBeforeDate: new Date(Date.now() - DAY_MS),
    notAfterDate: new Date(Date.now() + VALID_DAYS * DAY_MS),
    extensions: [
      { name: 'basicConstraints', cA: false },
      { name: 'extKeyUsage', serverAuth: true },
      { name: 'subjectAltName', altNames },
    ],
  });
  return cert;
}
