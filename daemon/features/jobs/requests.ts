import { joinWords, splitWords } from '../../common/command-words.js';
import { Refusal } from '../../common/errors.js';
import { phrase, quote } from '../../common/phrase.js';
import type { SecretBox } from '../../common/secret-box.js';
import { checkQueue, checkSecrets, describeSecrets, hasSecrets } from './options.js';
import type { JobRequest, ShownOptions } from './types.js';

export const MAX_JOBS_PER_REQUEST = 2000;
export const MAX_COMMANDS = 100;
export const MAX_NAME_LENGTH = 256;
/** Linux takes no longer argument. */
const MAX_COMMAND_BYTES = 128 * 1024;

/** PostgreSQL stores neither, and no argument can hold a NUL. */
const UNSTORABLE = /[\0\p{Surrogate}]/u;

export interface CheckedRequest extends Omit<JobRequest, 'secrets'> {
  readonly commands: readonly string[];
  readonly options: ShownOptions;
  /** Encrypted. */
  readonly secrets: string | null;
}

export function commandBytes({ commands }: { readonly commands: readonly string[] }): number {
  return commands.reduce((sum, command) => sum + Buffer.byteLength(command), 0);
}

export function checkRequests(requests: readonly JobRequest[], secretBox: SecretBox): CheckedRequest[] {
  if (requests.length > MAX_JOBS_PER_REQUEST) {
    throw new Refusal('tooLarge', phrase`One request may start at most ${MAX_JOBS_PER_REQUEST} jobs`);
  }
  return requests.map((request) => {
    const { options, secrets = {} } = request;
    const commands = checkRequest(request);
    if (!hasSecrets(secrets)) return { ...request, commands, options: { ...options }, secrets: null };
    const shown = { ...options, ...describeSecrets(secrets) };
    return { ...request, commands, options: shown, secrets: secretBox.encrypt(secrets) };
  });
}

/** All that can be checked without asking the host. Gives the commands as lines. */
export function checkRequest(request: Omit<JobRequest, 'username'>): string[] {
  const { processId } = request;
  const name = quote(processId);
  if (
    processId === '' ||
    processId.length > MAX_NAME_LENGTH ||
    /[\p{Control}\p{Surrogate}]/u.test(processId)
  ) {
    throw new Refusal(
      'invalid',
      phrase`The job id ${name} must be 1 to ${MAX_NAME_LENGTH} printable characters`,
    );
  }
  if (request.commands.length === 0 || request.commands.length > MAX_COMMANDS) {
    throw new Refusal('invalid', phrase`The job ${name} must have 1 to ${MAX_COMMANDS} commands`);
  }
  const commands = request.commands.map((command) =>
    typeof command === 'string' ? command : joinWords(command),
  );
  if (commandBytes({ commands }) > MAX_COMMAND_BYTES) {
    throw new Refusal(
      'tooLarge',
      phrase`The commands of the job ${name} are over ${MAX_COMMAND_BYTES} bytes long`,
    );
  }
  for (const command of commands) {
    if (UNSTORABLE.test(command)) {
      throw new Refusal('invalid', phrase`A command of the job ${name} holds a NUL or a broken character`);
    }
    if (!splitWords(command)[0])
      throw new Refusal('invalid', phrase`A command of the job ${name} names no program`);
  }
  checkQueue(request.queue);
  if (request.secrets !== undefined) checkSecrets(request.secrets);
  return commands;
}
