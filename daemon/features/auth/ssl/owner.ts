import { Refusal } from '../../../common/errors.js';
import { quote } from '../../../common/phrase.js';
import { findAccount } from '../../../platform/host/accounts.js';
import type { Caller } from '../caller.js';
import type { Users } from '../users.js';

/** A user of the API, who has a `userId`, or a host account, which has a `uid`. The two may share a name. */
export type Owner = Pick<Caller, 'username' | 'userId' | 'uid'>;

export const OWNER_KINDS = ['host', 'api'] as const;

export type OwnerKind = (typeof OWNER_KINDS)[number];

export function isSameOwner(one: Owner, other: Owner): boolean {
  return one.userId === other.userId && one.uid === other.uid && one.username === other.username;
}

export async function findOwner(users: Users, username: string, kind?: OwnerKind): Promise<Owner> {
  const account = kind === 'api' ? undefined : await findAccount(username);
  const user =
    kind === 'host' ? undefined : (await users.list()).find((known) => known.username === username);
  if (account && user) {
    throw new Refusal(
      'conflict',
      `${quote(username)} is both a host account and a user of the API. Give user_kind: host or api`,
    );
  }
  if (account) return { username, uid: account.uid };
  if (user) return { username, userId: user.id };
  throw new Refusal('notFound', `There is no user ${quote(username)}`);
}
