import { type Level, LEVELS } from '../../common/levels.js';
import { recoverAdmin } from '../../features/auth/recover-admin.js';
import { UserKeys } from '../../features/auth/user-keys.js';
import { USERNAME, Users } from '../../features/auth/users.js';
import { SetupError } from '../../common/errors.js';
import { formatLocalTime } from '../../common/local-time.js';
import { quote } from '../../common/phrase.js';
import { CurrentOptions } from '../../features/options/current-options.js';
import { OptionStore } from '../../features/options/option-store.js';
import type { Store } from '../../platform/store/store.js';
import { type Command, type Invocation, textFlag, UsageError } from '../command.js';
import type { Output } from '../output.js';

type Work = (store: Store, stateDir: string) => Promise<void>;

async function list(store: Store, out: Output): Promise<void> {
  const users = new Map((await new Users(store).list()).map((user) => [user.id, user]));
  const keys = (await new UserKeys(store).list()).flatMap((key) => {
    const user = users.get(key.user_id);
    return user ? [{ ...key, username: user.username, access_level: user.access_level }] : [];
  });
  const options = new CurrentOptions(new OptionStore(store));
  await options.load();
  const created = (seconds: number): string => formatLocalTime(new Date(seconds * 1000), options.timezone);
  const rows = keys.map((key) => [key.id, key.username, key.access_level, created(key.created_at), key.name]);
  out.result(keys, () => out.table(['ID', 'USER', 'LEVEL', 'CREATED', 'NAME'], rows));
}

function add(username: string, invocation: Invocation): Work {
  const { out } = invocation;
  const level = textFlag(invocation, 'level') as Level | undefined;
  if (level !== undefined && !LEVELS.includes(level))
    throw new UsageError(`--level must be one of ${LEVELS.join(', ')}`);
  if (!USERNAME.test(username))
    throw new UsageError('A user name is one line of up to 100 visible characters');

  return async (store) => {
    const users = new Users(store);
    let user = (await users.list()).find((known) => known.username === username);
    if (user === undefined) {
      if (level === undefined)
        throw new SetupError(`There is no user ${quote(username)}. Give --level to create one`);
      user = await users.create({ username, access_level: level });
    } else if (level !== undefined && level !== user.access_level) {
      throw new SetupError(
        `${quote(username)} has the level ${user.access_level}, and so does each key of that user`,
      );
    }
    const created = await new UserKeys(store).create(user.id, textFlag(invocation, 'name') ?? '');
    if (created === undefined) throw new SetupError(`${quote(username)} has just been deleted`);
    const { access_level } = user;
    out.result({ ...created, username, access_level }, () => {
      out.note(`Key ${created.id} of ${username} (${access_level}). It is shown only this once:`);
      out.line(created.key);
    });
  };
}

async function revoke(store: Store, id: number, out: Output): Promise<void> {
  if (!(await new UserKeys(store).revoke(id))) throw new SetupError(`There is no key with the id ${id}`);
  out.result({ revoked: id }, () => out.line(`Revoked key ${id}`));
}

async function recover(store: Store, stateDir: string, out: Output): Promise<void> {
  const file = await recoverAdmin(store, stateDir);
  out.result({ file }, () =>
    out.line(`A new key of the user admin is in ${file}. The one before it is revoked.`),
  );
}

/** Checks the words before the database is opened. */
function chooseWork(invocation: Invocation): Work {
  const { args, out } = invocation;
  const [action = 'list', word = ''] = args;
  if (action === 'list' && args.length <= 1) return (store) => list(store, out);
  if (action === 'recover' && args.length === 1) return (store, stateDir) => recover(store, stateDir, out);
  if (action === 'add' && args.length === 2) return add(word, invocation);
  if (action === 'revoke' && args.length === 2 && /^\d{1,15}$/.test(word))
    return (store) => revoke(store, Number(word), out);
  throw new UsageError('keys takes list, add <user>, revoke <key id> or recover');
}

export const command: Command = {
  summary: 'Manage API keys on this host, with or without a running daemon',
  usage: [
    'keys list  Show every key, without the secret',
    'keys add <user> [--level LEVEL] [--name TEXT]  Make a key and print it; --level creates the user',
    'keys revoke <key id>  End a key and its sockets at once',
    'keys recover  Replace a lost admin.key',
  ],
  flags: {
    level: { value: 'LEVEL', help: `Of a new user: ${LEVELS.join(', ')}` },
    name: { value: 'TEXT', help: 'What the key is for' },
  },
  async run(invocation) {
    const work = chooseWork(invocation);
    const { settings } = invocation.loadSettings();
    const { withStore } = await import('../../platform/store/open.js');
    await withStore(settings, (store) => work(store, settings.STATE_DIR));
  },
};
