import { execFileSync } from 'node:child_process';
import { createPublicKey, generateKeyPairSync } from 'node:crypto';
import { join } from 'node:path';
import t from 'tap';
import { parsePublicKey, publicKeyOf } from '../../../dist/platform/net/public-key.js';
import { createSslKey } from '../../support/ssl-keys.js';

const pair = createSslKey();
const privatePem = pair.privateKey.export({ type: 'pkcs8', format: 'pem' });
const pemOf = (key) => key.export({ type: 'spki', format: 'pem' });

function keyWith({ bits = 2048, exponent = [1, 0, 1] }) {
  const modulus = Buffer.alloc(Math.ceil(bits / 8), 0xff);
  modulus[0] >>= (8 - (bits % 8)) % 8;
  const [n, e] = [modulus, Buffer.from(exponent)].map((bytes) => bytes.toString('base64url'));
  return pemOf(createPublicKey({ format: 'jwk', key: { kty: 'RSA', n, e } }));
}

t.test('every form of one key has the checksum that the stock client computes', async (t) => {
  const keyFile = join(t.testdir({ 'key.pem': privatePem }), 'key.pem');
  const forms = {
    'base64 of the PEM': pair.encoded,
    PEM: pair.pem,
    'PEM with CRLF': pair.pem.replaceAll('\n', '\r\n'),
    'wrapped base64': pair.encoded.replace(/.{76}/g, '$&\n'),
    'PKCS#1': pair.key.export({ type: 'pkcs1', format: 'pem' }),
    certificate: execFileSync('openssl', ['req', '-x509', '-key', keyFile, '-subj', '/CN=laptop']).toString(),
  };
  for (const [form, text] of Object.entries(forms)) {
    t.has(parsePublicKey(text), { checksum: pair.checksum, encoded: pair.encoded }, form);
  }
  t.equal(publicKeyOf(pair.privateKey).checksum, pair.checksum, 'the private half');
});

t.test('what cannot serve as a login key is refused, with the cause', async (t) => {
  const cases = [
    ['', /Expected an RSA public key/],
    ['not a key', /Expected an RSA public key/],
    [pair.pem.slice(0, 200), /Expected an RSA public key/],
    [privatePem, /private key/],
    [Buffer.from(privatePem).toString('base64'), /private key/],
    [pemOf(generateKeyPairSync('ed25519').publicKey), /type ed25519/],
    [keyWith({ bits: 2047 }), /got 2047/],
    [keyWith({ bits: 8193 }), /got 8193/],
    [keyWith({ exponent: [1] }), /exponent/],
    [keyWith({ exponent: [4] }), /exponent/],
    [keyWith({ exponent: [1, 0, 0, 0, 3] }), /exponent/],
    [pair.pem.padEnd(16_385, '\n'), /at most 16384/],
  ];
  for (const [text, message] of cases) t.throws(() => parsePublicKey(text), { status: 400, message });
  t.ok(parsePublicKey(keyWith({ bits: 8192, exponent: [3] })), 'the largest key is taken');
});
