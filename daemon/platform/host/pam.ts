import { findProgram } from './programs.js';
import { runProgram } from './run.js';

/** PAM's own limit on an answer. It would cut a longer one short without a word. */
export const MAX_PASSWORD_BYTES = 511;

const PROGRAM = 'pamtester';
const TIMEOUT_MS = 20_000;

export interface PamRequest {
  readonly service: string;
  /** Must have passed `isAccountName`. */
  readonly username: string;
  /** For modules that decide or log by the peer's address, such as pam_access. */
  readonly address?: string;
}

export interface PamVerdict {
  readonly accepted: boolean;
  /** PAM's own words, for the log alone. */
  readonly reason: string;
}

export function isPamInstalled(): boolean {
  return findProgram(PROGRAM) !== undefined;
}

/** Whether the password reaches PAM whole. It travels as one line of C text. */
export function fitsPam(password: string): boolean {
  return Buffer.byteLength(password) <= MAX_PASSWORD_BYTES && !/[\0\r\n]/.test(password);
}

/** Checks the password and then the account. */
export function checkPassword(request: PamRequest, password: string): Promise<PamVerdict> {
  // Without the flag, `nullok` lets any password into an account that has none.
  return askPam(request, ['authenticate(PAM_DISALLOW_NULL_AUTHTOK)', 'acct_mgmt'], `${password}\n`);
}

/** Checks only that the account may log in now: not expired, and not barred by the host's rules. */
export function checkAccount(request: PamRequest): Promise<PamVerdict> {
  return askPam(request, ['acct_mgmt'], '');
}

async function askPam(request: PamRequest, operations: string[], input: string): Promise<PamVerdict> {
  const items = request.address === undefined ? [] : ['-I', `rhost=${request.address}`];
  const { exitCode, stderr } = await runProgram(
    PROGRAM,
    [...items, request.service, request.username, ...operations],
    // OpenPAM prompts on the controlling terminal where there is one, and then reads no standard input.
    { input, allowFailure: true, timeoutMs: TIMEOUT_MS, detached: true },
  );
  return { accepted: exitCode === 0, reason: /pamtester: (.*)/.exec(stderr)?.[1] ?? `exit code ${exitCode}` };
}
