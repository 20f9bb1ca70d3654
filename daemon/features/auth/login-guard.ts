import { Refusal } from '../../common/errors.js';
import { ProgramTimedOut } from '../../platform/host/run.js';
import { LoginQueue } from './accounts/login-queue.js';
import type { Denial, Grant } from './grant.js';
import type { Attempt, Lockout } from './lockout/lockout.js';
import type { LoginLog } from './login-log.js';

export interface Trial {
  readonly attempt: Attempt;
  /** False once nobody waits for the outcome. */
  isAwaited(): boolean;
  decide(): Promise<Grant | Denial>;
}

/** A check that hangs may do so only for real accounts, or for wrong passwords, so it fails and counts like any other. */
async function decideInTime(trial: Trial): Promise<Grant | Denial> {
  try {
    return await trial.decide();
  } catch (error) {
    if (error instanceof ProgramTimedOut) return { reason: error.message };
    throw error;
  }
}

/** Runs one kind of costly login in turns and under the lockout. Every failure gets the same reply. */
export class LoginGuard {
  readonly #kind: string;
  readonly #refusalText: string;
  readonly #lockout: Lockout;
  readonly #log: LoginLog;
  readonly #queue = new LoginQueue();

  constructor(kind: string, refusalText: string, lockout: Lockout, log: LoginLog) {
    this.#kind = kind;
    this.#refusalText = refusalText;
    this.#lockout = lockout;
    this.#log = log;
  }

  async pass(trial: Trial): Promise<Grant> {
    const { attempt } = trial;
    this.#lockout.check(attempt);
    return await this.#queue.run(attempt.address, async () => {
      // Those ahead of it in the queue may have used up the address's tries.
      this.#lockout.check(attempt);
      const outcome = trial.isAwaited()
        ? await decideInTime(trial)
        : { reason: 'the peer left before its turn' };
      if ('caller' in outcome) {
        this.#lockout.succeeded(attempt);
        return outcome;
      }
      this.#log.refused(this.#kind, outcome, attempt.address);
      this.#lockout.failed(attempt);
      throw new Refusal('unauthenticated', this.#refusalText);
    });
  }
}
