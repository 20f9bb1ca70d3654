import { hash, randomBytes } from 'node:crypto';
import type { Model } from '../events/types.js';
import type { Transaction } from '../store/store.js';

export const USER_MODEL: Model = { type: 'User', level: 'admin' };
export const API_KEY_MODEL: Model = { type: 'ApiKey', level: 'admin' };

/** The prefix lets secret scanners find a leaked key. */
export function generateApiKey(): string {
  return `dh_${randomBytes(32).toString('base64url')}`;
}

/** A key is 256 random bits, so a fast hash with no salt is enough. */
export function hashApiKey(key: string): string {
  return hash('sha256', key);
}

/** Stores a key's hash and returns its id. */
export async function addApiKey(tx: Transaction, userId: number, key: string, name: string): Promise<number> {
  const [row] = await tx.sql<[{ id: number }]>`
    insert into api_keys (user_id, name, hash) values (${userId}, ${name}, ${hashApiKey(key)})
    returning id, user_id, name, round(extract(epoch from created_at), 3)::float8 as created_at`;
  tx.publish(API_KEY_MODEL, row, true);
  return row.id;
}
