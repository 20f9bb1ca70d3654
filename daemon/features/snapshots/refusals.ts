import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import { ProgramFailed, ProgramMissing, ProgramTimedOut } from '../../platform/host/run.js';
import { SshError } from '../../platform/host/ssh/connection.js';
import { ZfsError } from '../../platform/host/zfs/host.js';

const KINDS = {
  missing: 'notFound',
  exists: 'conflict',
  busy: 'conflict',
  modified: 'conflict',
  other: 'failedDependency',
} as const;

/** For `.catch` around work that someone is waiting for: passes on what zfs or ssh said. */
export function refuse(error: unknown): never {
  const options = { cause: error };
  if (error instanceof ZfsError)
    throw new Refusal(KINDS[error.reason], phrase`ZFS says: ${error.message}`, options);
  if (error instanceof ProgramMissing) {
    throw new Refusal('notImplemented', phrase`This needs ${error.program}, which this host lacks`, options);
  }
  if (error instanceof SshError || error instanceof ProgramTimedOut || error instanceof ProgramFailed) {
    throw new Refusal('failedDependency', phrase`The command did not get through: ${error.message}`, options);
  }
  throw error;
}
