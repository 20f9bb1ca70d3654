import { type Level, LEVELS } from '../../common/levels.js';
import type { HostChange } from '../../features/audit/host-command.js';
import { recoverAdmin } from '../../features/auth/recover-admin.js';
import { UserKeys } from '../../features/auth/user-keys.js';
import { type User, USERNAME, Users } from '../../features/auth/users.js';
import { SetupError } from '../../common/errors.js';
import { formatAge } from '../../common/human.js';
import { formatLocalTime } from '../../common/local-time.js';
import { quote } from '../../common/phrase.js';
import { OptionStore } from '../../features/options/option-store.js';
import type { Store } from '../../platform/store/store.js';
import { choiceFlag, type Command, type Invocation, textFlag, UsageError } from '../command.js';
import { type Cell, type Output, paint } from '../output.js';
import { formatHere, timeFlag } from '../time-flags.js';

type Work = (store: Store, stateDir: string) => Promise<void>;

/** With a `change`, the audit trail hears of it. */
async function inStore(invocation: Invocation, change: HostChange | undefined, work: Work): Promise<void> {
  const { settings } = invocation.loadSettings();
  const { withStore } = await import('../../platform/store/open.js');
  const { auditHostCommand } = await import('../../features/audit/host-command.js');
  await withStore(settings, (store) => {
    const run = (): Promise<void> => work(store, settings.STATE_DIR);
    return change === undefined ? run() : auditHostCommand(store, settings, change, run);
  });
}

async function list(store: Store, out: Output, isLong: boolean): Promise<void> {
  const users = new Map((await new Users(store).list()).map((user) => [user.id, user]));
  const keys = (await new UserKeys(store).list()).flatMap((key) => {
    const user = users.get(key.user_id);
    return user ? [{ ...key, username: user.username, access_level: user.access_level }] : [];
  });
  const zone = (await new OptionStore(store).get('timezone'))?.value;
  const local = (seconds: number): string =>
    typeof zone === 'string' ? formatLocalTime(new Date(seconds * 1000), zone) : formatHere(seconds);
  const expiry = (time: number | null): Cell => {
    if (time === null) return 'never';
    return time * 1000 <= Date.now() ? paint('red', 'expired') : local(time);
  };
  const rows = keys.map((key) => [
    key.id,
    key.username,
    key.access_level,
    local(key.created_at),
    ...(isLong ? [formatAge(key.last_used_at), expiry(key.expires_at)] : []),
    key.name,
  ]);
  out.result(keys, () => {
    out.table(['ID', 'USER', 'LEVEL', 'CREATED', ...(isLong ? ['LAST USED', 'EXPIRES'] : []), 'NAME'], rows);
    if (!isLong) out.note('Add --long for the last use and the expiry of each key');
  });
}

async function findOrCreateUser(users: Users, username: string, level: Level | undefined): Promise<User> {
  const user = (await users.list()).find((known) => known.username === username);
  if (user === undefined) {
    if (level !== undefined) return await users.create({ username, access_level: level });
    throw new SetupError(`There is no user ${quote(username)}. Give --level to create one`);
  }
  if (level === undefined || level === user.access_level) return user;
  throw new SetupError(
    `${quote(username)} has the level ${user.access_level}, and so does each key of that user`,
  );
}

function add(invocation: Invocation, username: string): Promise<void> {
  const { out } = invocation;
  const level = choiceFlag(invocation, 'level', LEVELS);
  const name = textFlag(invocation, 'name') ?? '';
  const expiresAt = timeFlag(invocation, 'expires', 'ahead') ?? null;
  if (expiresAt !== null && expiresAt * 1000 <= Date.now())
    throw new UsageError('--expires must be in the future');
  if (!USERNAME.test(username))
    throw new UsageError('A user name is one line of up to 100 visible characters');

  const change: HostChange = { action: 'deckhand keys add', summary: 'Make an API key', object: username };
  return inStore(invocation, change, async (store) => {
    const { id, access_level } = await findOrCreateUser(new Users(store), username, level);
    const created = await new UserKeys(store).create(id, name, expiresAt);
    if (created === undefined) throw new SetupError(`${quote(username)} has just been deleted`);
    change.new = { key_id: created.id, name, access_level, expires_at: expiresAt };
    out.result({ ...created, username, access_level }, () => {
      const until = expiresAt === null ? '' : `, until ${formatHere(expiresAt)}`;
      out.note(`Key ${created.id} of ${username} (${access_level})${until}. It is shown only this once:`);
      out.line(created.key);
    });
  });
}

function revoke(invocation: Invocation, word: string): Promise<void> {
  if (!/^\d{1,15}$/.test(word))
    throw new UsageError('keys revoke takes the id of a key, as keys list shows it');
  const { out } = invocation;
  const id = Number(word);
  const change: HostChange = {
    action: 'deckhand keys revoke',
    summary: 'Revoke an API key',
    object: `key ${id}`,
  };
  return inStore(invocation, change, async (store) => {
    const keys = new UserKeys(store);
    change.old = (await keys.list()).find((key) => key.id === id);
    if (!(await keys.revoke(id))) throw new SetupError(`There is no key with the id ${id}`);
    out.result({ revoked: id }, () => out.line(`Revoked key ${id}`));
  });
}

function recover(invocation: Invocation): Promise<void> {
  const { out } = invocation;
  const change = { action: 'deckhand keys recover', summary: 'Replace admin.key', object: 'admin' };
  return inStore(invocation, change, async (store, stateDir) => {
    const file = await recoverAdmin(store, stateDir);
    out.result({ file }, () =>
      out.line(`A new key of the user admin is in ${file}. The one before it is revoked.`),
    );
  });
}

export const command: Command = {
  summary: 'Manage API keys on this host, with or without a running daemon',
  settings: ['DATABASE_URL', 'POSTGRES_BIN_DIR'],
  bare: 'list',
  subcommands: {
    list: {
      summary: 'Show every key, with its last use and its expiry, but without the secret',
      flags: { long: { short: 'l', help: 'Keep those two columns in a pipe, where scripts count on five' } },
      run(invocation) {
        const isLong = invocation.flags.long === true || process.stdout.isTTY;
        return inStore(invocation, undefined, (store) => list(store, invocation.out, isLong));
      },
    },
    add: {
      summary: 'Make a key and print it',
      args: '<user>',
      flags: {
        level: {
          value: 'LEVEL',
          choices: LEVELS,
          help: `Creates the user, with one of ${LEVELS.join(', ')}`,
        },
        name: { value: 'TEXT', help: 'What the key is for' },
        expires: {
          value: 'TIME',
          help: 'A span such as 90d, or a time such as "2030-01-31 18:00"; never unless given',
        },
      },
      run: add,
    },
    revoke: { summary: 'End a key and its sockets at once', args: '<id>', run: revoke },
    recover: { summary: 'Replace a lost admin.key', run: recover },
  },
};
