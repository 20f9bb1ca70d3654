import { createHash, type X509Certificate } from 'node:crypto';

/** Names a certificate by its public key, which renewal keeps. `curl --pinnedpubkey` takes the same form. */
export function publicKeyPin(certificate: X509Certificate): string {
  const publicKey = certificate.publicKey.export({ type: 'spki', format: 'der' });
  return `sha256//${createHash('sha256').update(publicKey).digest('base64')}`;
}
