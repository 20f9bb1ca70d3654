import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { promisify } from 'node:util';

const HASH_BYTES = 32;

const derive = promisify<string, string, number, Buffer>(scrypt);

/** `<salt>:<hash>`, in hex. */
export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('hex');
  return `${salt}:${(await derive(password.normalize(), salt, HASH_BYTES)).toString('hex')}`;
}

export async function matchesPassword(password: string, stored: string): Promise<boolean> {
  const [salt = '', hash = ''] = stored.split(':');
  return timingSafeEqual(await derive(password.normalize(), salt, HASH_BYTES), Buffer.from(hash, 'hex'));
}
