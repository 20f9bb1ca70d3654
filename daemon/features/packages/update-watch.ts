import type { Logger } from 'pino';
import { errorMessage } from '../../common/errors.js';
import type { Alerts } from '../alerts/types.js';
import { CHECK_JOB } from './kinds.js';
import {
  CHECK_ACTION,
  forgetUpdateAlerts,
  reportCheck,
  reportFailedCheck,
  reportReboot,
} from './update-alerts.js';
import { summarize, type UpdateSummary } from './update-check.js';
import { SCHEDULE_USERNAME, type UpdateChoices, type UpdateSettings } from './update-settings.js';
import type { Updates } from './updates.js';

export interface UpdateWatchDeps {
  readonly updates: Updates;
  readonly settings: UpdateSettings;
  readonly alerts: Alerts;
  readonly log: Logger;
  readonly announce: (summary: UpdateSummary) => Promise<void>;
}

/** Keeps the alerts about updates, and the summary in `system-state`, true. */
export class UpdateWatch {
  readonly #deps: UpdateWatchDeps;
  #summary: UpdateSummary = { status: 'notchecked' };
  #reviewing = Promise.resolve();
  #isStopped = false;

  constructor(deps: UpdateWatchDeps) {
    this.#deps = deps;
    deps.alerts.defineAction(CHECK_ACTION, {
      level: 'admin',
      run: async (_alert, { username }) => void (await deps.updates.startCheck(username)),
    });
    deps.updates.onJob(({ processId, state, outcome, username }) => {
      if (processId === CHECK_JOB || state !== 'finished') void this.#review();
      // What is left after an update is part of its result.
      else if (outcome === 'succeeded') void this.#check(username);
      else void this.catchUp();
    });
  }

  get summary(): UpdateSummary {
    return this.#summary;
  }

  start(): void {
    if (this.#isStopped) return;
    this.#deps.settings.startSchedule(() => this.#check(SCHEDULE_USERNAME));
    void this.catchUp();
  }

  stop(): void {
    this.#isStopped = true;
    this.#deps.settings.stopSchedule();
  }

  async changeSettings(changes: Partial<UpdateChoices>): Promise<void> {
    await this.#deps.settings.change(changes);
    await this.catchUp();
  }

  /** For when there may be no result any more. With a schedule, that is made up for at once. Never rejects. */
  catchUp(): Promise<void> {
    return this.#review(true);
  }

  async #check(username: string): Promise<void> {
    const { updates, settings, alerts, log } = this.#deps;
    if (this.#isStopped) return;
    try {
      await updates.startCheck(username);
    } catch (error) {
      log.warn(`Cannot start a check for updates: ${errorMessage(error)}`);
      if (settings.isScheduled) await reportFailedCheck(alerts, errorMessage(error));
    }
  }

  #review(mayCheck = false): Promise<void> {
    this.#reviewing = this.#reviewing
      .then(() => this.#report(mayCheck))
      .catch((error: unknown) =>
        this.#deps.log.warn(`Cannot read the state of updates: ${errorMessage(error)}`),
      );
    return this.#reviewing;
  }

  async #report(mayCheck: boolean): Promise<void> {
    const { updates, settings, alerts, announce } = this.#deps;
    if (this.#isStopped) return;
    const { status, check, job, needsReboot } = await updates.status();
    if (!settings.isScheduled) await forgetUpdateAlerts(alerts);
    else if (job === undefined) {
      if (needsReboot !== null) await reportReboot(alerts, needsReboot);
      if (check !== undefined) await reportCheck(alerts, check);
      else if (mayCheck) await this.#check(SCHEDULE_USERNAME);
    }
    const summary = summarize(status, check);
    // A check under way changes nothing yet.
    if (status === 'checkingforupdates' || JSON.stringify(summary) === JSON.stringify(this.#summary)) return;
    this.#summary = summary;
    await announce(summary);
  }
}
