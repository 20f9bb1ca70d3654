import { errorMessage } from '../../common/errors.js';

export interface Finding {
  /** A problem stops the daemon or puts it at risk. A warning leaves a feature out. */
  readonly verdict: 'ok' | 'warning' | 'problem';
  readonly message: string;
  readonly remedy?: string;
}

export interface Report extends Finding {
  readonly check: string;
}

/** Each changes nothing on the host, and returns nothing where it does not apply. */
export type Checks<Context> = Readonly<
  Record<string, (context: Context) => Finding | undefined | Promise<Finding | undefined>>
>;

export const ok = (message: string): Finding => ({ verdict: 'ok', message });
export const warning = (message: string, remedy: string): Finding => ({
  verdict: 'warning',
  message,
  remedy,
});
export const problem = (message: string, remedy?: string): Finding => ({
  verdict: 'problem',
  message,
  remedy,
});

/** A check that throws has found a problem: our set-up errors carry their own remedies. */
export async function runChecks<Context>(checks: Checks<Context>, context: Context): Promise<Report[]> {
  const reports: Report[] = [];
  for (const [check, run] of Object.entries(checks)) {
    try {
      const finding = await run(context);
      if (finding !== undefined) reports.push({ check, ...finding });
    } catch (error) {
      reports.push({ check, ...problem(errorMessage(error)) });
    }
  }
  return reports;
}
