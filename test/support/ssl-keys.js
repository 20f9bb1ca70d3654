// Key pairs as a SysAdm client holds them, made without the code under test.
import { constants, createHash, generateKeyPairSync, privateEncrypt } from 'node:crypto';

export function createSslKey(modulusLength = 2048) {
  const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength });
  const pem = publicKey.export({ type: 'spki', format: 'pem' });
  return {
    key: publicKey,
    privateKey,
    pem,
    encoded: Buffer.from(pem).toString('base64'),
    checksum: createHash('md5').update(pem).digest('base64'),
    answer: (text) =>
      privateEncrypt({ key: privateKey, padding: constants.RSA_PKCS1_PADDING }, Buffer.from(text)).toString(
        'base64',
      ),
  };
}
