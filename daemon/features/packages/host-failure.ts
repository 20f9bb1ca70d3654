import { Refusal } from '../../common/errors.js';
import { ProgramFailed, ProgramMissing, ProgramTimedOut } from '../../platform/host/run.js';

/** A host program that fails is no fault of ours, and what it said is of use to the caller. */
export async function askHost<Answer>(question: Promise<Answer>): Promise<Answer> {
  try {
    return await question;
  } catch (error) {
    if (
      error instanceof ProgramFailed ||
      error instanceof ProgramMissing ||
      error instanceof ProgramTimedOut
    ) {
      throw new Refusal('failedDependency', error.message, { cause: error });
    }
    throw error;
  }
}
