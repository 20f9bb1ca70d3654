import type { Logger } from 'pino';
import { ProgramFailed, ProgramMissing, ProgramTimedOut } from '../../platform/host/run.js';
import { asRefusal } from '../../platform/store/outage.js';
import type { Failure } from './dialects.js';

/** What a SysAdm caller is told about an error. Our own faults are logged, and not described. */
export function toFailure(error: unknown, path: string, log: Logger): Failure {
  const refusal = asRefusal(error);
  if (refusal !== undefined) return refusal;
  log.error({ err: error, call: path }, 'A request failed');
  const isHostFault = [ProgramFailed, ProgramMissing, ProgramTimedOut].some((kind) => error instanceof kind);
  return {
    status: 500,
    message: isHostFault ? (error as Error).message : 'Internal error; the log has the cause',
    extra: {},
  };
}
