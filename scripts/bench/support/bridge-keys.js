import { createPrivateKey, generatePrime } from 'node:crypto';
import { promisify } from 'node:util';

const EXPONENT = 65_537n;

function inverse(value, modulus) {
  let [a, b, x, y] = [value % modulus, modulus, 1n, 0n];
  while (b > 0n) [a, b, x, y] = [b, a % b, y, x - (a / b) * y];
  return (x + modulus) % modulus;
}

function encode(number) {
  const hex = number.toString(16);
  return Buffer.from(hex.length % 2 ? `0${hex}` : hex, 'hex').toString('base64url');
}

function keyOf(p, q) {
  const d = inverse(EXPONENT, (p - 1n) * (q - 1n));
  const parts = { n: p * q, e: EXPONENT, d, p, q, dp: d % (p - 1n), dq: d % (q - 1n), qi: inverse(q, p) };
  const encoded = Object.entries(parts).map(([name, number]) => [name, encode(number)]);
  return createPrivateKey({ format: 'jwk', key: { kty: 'RSA', ...Object.fromEntries(encoded) } });
}

/** Distinct 2048-bit keys in a second and not in minutes. They share their primes, so they protect nothing. */
export async function throwawayKeys(count) {
  const primes = [];
  const keys = [];
  while (keys.length < count) {
    const prime = await promisify(generatePrime)(1024, { bigint: true });
    if (prime % EXPONENT === 1n) continue;
    keys.push(...primes.map((other) => keyOf(prime, other)));
    primes.push(prime);
  }
  return keys.slice(0, count);
}
