import { hash, randomBytes } from 'node:crypto';

/** 168 bits, which are 28 characters. */
const SECRET_BYTES = 21;
const CHECK_CHARACTERS = 4;

function checkOf(secret: string): string {
  return hash('sha256', secret, 'base64url').slice(0, CHECK_CHARACTERS);
}

export function generateSessionToken(): string {
  const secret = randomBytes(SECRET_BYTES).toString('base64url');
  return secret + checkOf(secret);
}

/** Tells a token that has expired, or is from before a restart, from a guess. It proves nothing. */
export function looksLikeSessionToken(text: string): boolean {
  return text.length === 32 && text.endsWith(checkOf(text.slice(0, -CHECK_CHARACTERS)));
}
