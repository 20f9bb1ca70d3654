import { errorCode } from './errors.js';

/** Whether a write failed because the disk is read-only, full or failing. */
export function isUnwritable(error: unknown): boolean {
  return /^E(ROFS|NOSPC|DQUOT|IO)$/.test(errorCode(error) ?? '');
}
