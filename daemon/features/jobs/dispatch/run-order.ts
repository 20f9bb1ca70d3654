import { errorMessage } from '../../../common/errors.js';
import type { SecretBox } from '../../../common/secret-box.js';
import { childEnvironment } from '../../../platform/host/programs.js';
import type { Identity } from '../identity.js';
import { ownAccount } from '../options.js';
import type { RunOrder } from '../protocol.js';
import type { JobSecrets } from '../types.js';
import type { ActiveJob } from './active-jobs.js';

export interface OrderDeps {
  readonly identity: Identity;
  readonly secretBox: SecretBox;
  readonly settings: {
    readonly JOB_KILL_SECONDS: number;
    readonly JOB_LOG_SIZE: number;
    readonly JOB_CGROUPS: boolean;
  };
}

let account: ReturnType<typeof ownAccount>;

/** Another account gets none of the daemon's own; the launcher adds its HOME, USER and LOGNAME. */
function baseEnvironment(isOtherAccount: boolean): Record<string, string> {
  const environment: Record<string, string> = { ...childEnvironment(), LANG: process.env.LANG ?? 'C.UTF-8' };
  if (isOtherAccount) for (const name of ['HOME', 'USER', 'LOGNAME', 'TMPDIR']) delete environment[name];
  // A service manager gives the daemon HOME=/, or none.
  else if (account)
    Object.assign(environment, { HOME: account.homedir, USER: account.username, LOGNAME: account.username });
  return environment;
}

export function runOrder({ key, stored }: ActiveJob, { identity, secretBox, settings }: OrderDeps): RunOrder {
  const { commands, options } = stored.job;
  account ??= ownAccount();
  const user = options.user === account?.username ? undefined : options.user;
  let secrets: JobSecrets = {};
  let cannotStart: string | undefined;
  try {
    if (stored.secrets !== null) secrets = secretBox.decrypt(stored.secrets);
  } catch (error) {
    cannotStart = errorMessage(error);
  }
  return {
    type: 'run',
    key,
    commands,
    options: { ...options, user },
    environment: { ...baseEnvironment(user !== undefined), ...stored.environment, ...secrets.env },
    stdin: secrets.stdin,
    cannotStart,
    maxLogBytes: settings.JOB_LOG_SIZE,
    graceMs: settings.JOB_KILL_SECONDS * 1000,
    useCgroup: settings.JOB_CGROUPS,
    sameBoot: identity.isThisBoot(stored.bootId),
  };
}
