import { hash, randomBytes } from 'node:crypto';
import type { Fragment, ISql } from 'postgres';
import type { Model } from '../../platform/store/journal/types.js';
import type { Transaction } from '../../platform/store/store.js';

export const USER_MODEL: Model = { type: 'User', level: 'admin' };
export const API_KEY_MODEL: Model = { type: 'ApiKey', level: 'admin' };

/** What is known of a key, which is not the key itself. */
export interface ApiKey {
  readonly id: number;
  readonly user_id: number;
  readonly name: string;
  readonly created_at: number;
  readonly expires_at: number | null;
  readonly last_used_at: number | null;
}

export function apiKeyCredential(id: number): string {
  return `key:${id}`;
}

export function keyIdOf(credential: string): number {
  return Number(credential.slice('key:'.length));
}

export function apiKeyColumns(sql: ISql): Fragment {
  return sql`id, user_id, name, round(extract(epoch from created_at), 3)::float8 as created_at,
    round(extract(epoch from expires_at), 3)::float8 as expires_at,
    round(extract(epoch from last_used_at), 3)::float8 as last_used_at`;
}

/** The prefix lets secret scanners find a leaked key. */
export function generateApiKey(): string {
  return `dh_${randomBytes(32).toString('base64url')}`;
}

export function looksLikeApiKey(text: string): boolean {
  return /^dh_[\w-]{43}$/.test(text);
}

/** A key is 256 random bits, so a fast hash with no salt is enough. */
export function hashApiKey(key: string): string {
  return hash('sha256', key);
}

/** Stores a key's hash and returns its id. */
export async function addApiKey(
  tx: Transaction,
  userId: number,
  key: string,
  name: string,
  expiresAt: number | null = null,
): Promise<number> {
  const [row] = await tx.sql<[ApiKey]>`
    insert into api_keys (user_id, name, hash, expires_at)
    values (${userId}, ${name}, ${hashApiKey(key)}, to_timestamp(${expiresAt}::float8))
    returning ${apiKeyColumns(tx.sql)}`;
  tx.publish(API_KEY_MODEL, row, true);
  return row.id;
}

/** With `userId`, only a key of that user. */
export async function deleteApiKey(tx: Transaction, id: number, userId?: number): Promise<boolean> {
  const { count } = await tx.sql`
    delete from api_keys where id = ${id} and user_id = coalesce(${userId ?? null}, user_id)`;
  if (count > 0) tx.publishDelete(API_KEY_MODEL, id);
  return count > 0;
}
