import { stat } from 'node:fs/promises';
import { userInfo } from 'node:os';
import { isAbsolute } from 'node:path';
import { Refusal } from '../../common/errors.js';
import { type Phrase, phrase, quote } from '../../common/phrase.js';
import { shareCalls } from '../../common/shared-call.js';
import { within } from '../../common/within.js';
import { findAccount } from '../../platform/host/accounts.js';
import type { JobOptions, JobSecrets } from './types.js';

/** A timer can wait no longer. */
export const MAX_TIMEOUT_SECONDS = 24 * 86_400;
export const MAX_RETRIES = 100;
export const MAX_QUEUE_LENGTH = 64;
const MAX_VARIABLES = 256;
const MAX_ENV_BYTES = 64 * 1024;
const MAX_STDIN_BYTES = 512 * 1024;
/** A folder on a server that is gone never answers. */
const FOLDER_TIMEOUT_MS = 5000;
/** What `rpc/dispatcher` calls the jobs without a queue. */
export const NO_QUEUE = 'no_queue';

function invalid(field: string, text: Phrase): Refusal {
  return new Refusal('invalid', text, { extra: { field } });
}

/** The account that the daemon runs as. A container may have none for its uid. */
export function ownAccount(): { username: string; homedir: string } | undefined {
  try {
    return userInfo();
  } catch {
    return undefined;
  }
}

function isRoot(): boolean {
  return process.getuid?.() === 0;
}

const checkUser = shareCalls(async (user: string): Promise<void> => {
  if (user === ownAccount()?.username) return;
  if ((await findAccount(user)) === undefined)
    throw invalid('user', phrase`This host has no account called ${quote(user)}`);
  if (!isRoot())
    throw invalid('user', phrase`Only a daemon that runs as root can run a job as ${quote(user)}`);
});

export const isFolder = shareCalls(async (path: string): Promise<boolean> => {
  const answer = stat(path).then(
    (stats) => stats.isDirectory(),
    () => false,
  );
  return (await within(FOLDER_TIMEOUT_MS, answer)) ?? false;
});

/** Refuses what this host cannot do. The ranges of the numbers are in the schema of the routes. */
export async function checkOptions({ user, cwd, nice }: JobOptions): Promise<void> {
  if (nice !== undefined && nice < 0 && !isRoot())
    throw invalid('nice', phrase`Only a daemon that runs as root can give a job a negative nice value`);
  if (user !== undefined) await checkUser(user);
  if (cwd === undefined) return;
  if (!isAbsolute(cwd)) throw invalid('cwd', phrase`The folder ${quote(cwd)} must begin with /`);
  if (!(await isFolder(cwd))) throw invalid('cwd', phrase`This host has no folder ${quote(cwd)}`);
}

export function checkQueue(queue: string | undefined): void {
  if (queue === undefined) return;
  if (queue === NO_QUEUE || queue === '' || queue.length > MAX_QUEUE_LENGTH || /\p{Control}/u.test(queue)) {
    throw invalid(
      'queue',
      phrase`A queue's name must be 1 to ${MAX_QUEUE_LENGTH} printable characters, and not ${NO_QUEUE}`,
    );
  }
}

/** No message quotes a value, nor a bad name, which may be a whole `NAME=value`. */
export function checkSecrets({ env = {}, stdin = '' }: JobSecrets): void {
  const variables = Object.entries(env);
  if (variables.some(([name]) => !/^[^=\s\p{Control}]{1,256}$/u.test(name)))
    throw invalid('env', phrase`A variable's name must be 1 to 256 characters, without = or white space`);
  const bytes = variables.reduce((sum, [name, value]) => sum + Buffer.byteLength(name + value), 0);
  if (variables.length > MAX_VARIABLES || bytes > MAX_ENV_BYTES) {
    throw new Refusal(
      'tooLarge',
      phrase`A job may have ${MAX_VARIABLES} variables, of ${MAX_ENV_BYTES} bytes together`,
    );
  }
  if (Buffer.byteLength(stdin) > MAX_STDIN_BYTES)
    throw new Refusal('tooLarge', phrase`A job's standard input may have ${MAX_STDIN_BYTES} bytes`);
}

/** What everyone may know of the secrets. */
export function describeSecrets({ env = {}, stdin }: JobSecrets): {
  env_names: string[];
  has_stdin: boolean;
} {
  return { env_names: Object.keys(env).sort(), has_stdin: Boolean(stdin) };
}

export function hasSecrets({ env = {}, stdin }: JobSecrets): boolean {
  return Object.keys(env).length > 0 || Boolean(stdin);
}
