import { randomUUID } from 'node:crypto';
import { errorMessage, Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import type { Alerts } from '../alerts/types.js';
import { submitOne } from '../jobs/submit-one.js';
import type { Dispatcher, Job, JobKind, JobRequest, Output } from '../jobs/types.js';
import { BASE_UPDATER } from '../../platform/host/packages/pkg.js';
import { readUpgradePlan } from '../../platform/host/packages/reports.js';
import { KEEP_VARIABLE, stepCommand } from '../../platform/host/packages/steps/step.js';
import type { Command, PackageManager, UpdateScope } from '../../platform/host/packages/types.js';
import type { HostState } from '../../platform/store/host-state.js';
import type { Transaction } from '../../platform/store/store.js';
import { askHost } from './host-failure.js';
import { CHECK_JOB, PACKAGE_QUEUE, UPDATE_JOB, UPDATE_KIND, WATCHED_CHECK_KIND } from './kinds.js';
import type { RemovalGuard } from './removal-guard.js';
import { reportEndOfLife } from './update-alerts.js';
import { type Check, isFresh, readCheck, type UpdateState, withFindings } from './update-check.js';
import type { UpdateLogs } from './update-logs.js';
import type { UpdateSettings } from './update-settings.js';

const CHECK_KEY = 'updates.lastCheck';
const UNFINISHED_KEY = 'updates.lastUpdateFailed';
/** A mirror that never answers must not hold up every package job, nor leave an old result standing. */
const CHECK_TIMEOUT_SECONDS = 3600;

export interface UpdateStatus {
  readonly status: UpdateState;
  /** The last one, unless packages have been changed since. */
  readonly check?: Check;
  /** The check or the update that is queued or running. */
  readonly job?: Job;
  /** Null if that cannot be told, and `rebootError` then says why. */
  readonly needsReboot: boolean | null;
  readonly rebootError?: string;
}

export interface UpdateRequest {
  readonly scope: UpdateScope;
  /** Allows the removal of what the daemon runs on. */
  readonly force: boolean;
  /** In place of the host's setting. */
  readonly snapshot?: boolean;
}

export interface UpdatesDeps {
  readonly dispatcher: Dispatcher;
  readonly hostState: HostState;
  readonly guard: RemovalGuard;
  readonly alerts: Alerts;
  readonly logs: UpdateLogs;
  readonly settings: UpdateSettings;
}

/** Older versions stored no request with an update. */
function requestOf({ metadata, commands }: Job): UpdateRequest {
  if (metadata.scope !== undefined) return metadata as unknown as UpdateRequest;
  const ofBase = commands.filter((command) => command.includes(BASE_UPDATER)).length;
  if (ofBase === 0) return { scope: 'packages', force: false };
  return { scope: ofBase === commands.length ? 'base' : 'all', force: false };
}

/** Checks for updates of the whole system and installs them, each only when asked to. */
export class Updates {
  readonly #deps: UpdatesDeps;
  readonly #listeners: ((job: Job) => void)[] = [];
  #starting: Promise<Job> | undefined;

  constructor(
    readonly manager: PackageManager,
    deps: UpdatesDeps,
  ) {
    this.#deps = deps;
    const hooks: JobKind = {
      retry: (job, username) =>
        job.processId === CHECK_JOB ? this.startCheck(username) : this.start(requestOf(job), username),
      isAnswer: (job, output) => job.processId === CHECK_JOB && readUpgradePlan(output),
      onSubmit: (tx, job) => tx.afterCommit(() => this.#notify(job)),
      onFinish: (tx, job, _output, outputs) => this.#record(tx, job, outputs),
      afterFinish: (job) => this.#notify(job),
    };
    deps.dispatcher.defineKind(UPDATE_KIND, hooks);
    deps.dispatcher.defineKind(WATCHED_CHECK_KIND, { ...hooks, alertOnFailure: false });
  }

  /** Called when a check or an update has been queued, and when it has finished. */
  onJob(listener: (job: Job) => void): void {
    this.#listeners.push(listener);
  }

  /** For when the installed software may have changed. */
  async forgetCheck(tx: Transaction): Promise<void> {
    await this.#deps.hostState.set(tx, CHECK_KEY, null);
  }

  /** What is known, without starting anything. */
  async status(): Promise<UpdateStatus> {
    const reboot = await this.manager.needsReboot().then(
      (needsReboot) => ({ needsReboot }),
      (error: unknown) => ({ needsReboot: null, rebootError: errorMessage(error) }),
    );
    // In this order, a job that finishes meanwhile is still seen as active or has stored its result.
    const [update] = this.#updateJobs();
    const job = update ?? this.#deps.dispatcher.find(CHECK_JOB);
    const stored = await this.#deps.hostState.get<Check | null>(CHECK_KEY);
    const known = { ...reboot, job, check: stored ? withFindings(this.manager, stored) : undefined };
    if (job !== undefined) return { ...known, status: update ? 'updaterunning' : 'checkingforupdates' };
    const status = stored?.status ?? 'notchecked';
    // A reboot that is due hides neither updates that wait nor a failure.
    const isSettled = status === 'noupdates' || status === 'notchecked';
    return { ...known, status: isSettled && reboot.needsReboot ? 'rebootrequired' : status };
  }

  /** As `status`, but starts a check unless the last one is fresh. */
  async check(username: string, force: boolean): Promise<UpdateStatus> {
    const known = await this.status();
    if (known.job !== undefined || (known.check !== undefined && isFresh(known.check) && !force))
      return known;
    return { ...known, status: 'checkingforupdates', job: await this.startCheck(username) };
  }

  /** Gives the check that is under way, if there is one. */
  startCheck(username: string): Promise<Job> {
    this.#starting ??= this.#queueCheck(username).finally(() => (this.#starting = undefined));
    return this.#starting;
  }

  async #queueCheck(username: string): Promise<Job> {
    const commands = await askHost(this.manager.checkForUpdates());
    const kind = this.#deps.settings.isScheduled ? WATCHED_CHECK_KIND : UPDATE_KIND;
    const request = {
      processId: CHECK_JOB,
      commands,
      username,
      kind,
      options: { timeout: CHECK_TIMEOUT_SECONDS },
    };
    return this.#deps.dispatcher.find(CHECK_JOB) ?? this.#queue(request);
  }

  async start(request: UpdateRequest, username: string): Promise<Job> {
    const { scope, force, snapshot = this.#deps.settings.choices.snapshot } = request;
    const commands = await askHost(this.manager.update(scope));
    if (commands.length === 0)
      throw new Refusal('invalid', phrase`This host has no base system apart from its packages`);
    if (scope !== 'base')
      commands.splice(-1, 1, ...(await this.#deps.guard.guard(this.manager.upgrade, { force })));
    // A refresh installs nothing, and one that fails should leave no snapshot behind.
    const refresh = this.manager.refresh(false).join(' ');
    if (snapshot)
      commands.splice(commands[0]?.join(' ') === refresh ? 1 : 0, 0, await this.#saveRootCommand());
    const environment = await this.#keepVariable();
    if (this.#updateJobs().length > 0) throw new Refusal('conflict', phrase`An update is already under way`);
    return this.#queue({
      processId: `${UPDATE_JOB}{${randomUUID()}}`,
      commands,
      username,
      environment,
      metadata: { ...request },
    });
  }

  /** False if there was nothing to stop. */
  async stop(username: string): Promise<boolean> {
    const names = this.#updateJobs().map(({ processId }) => processId);
    return (await this.#deps.dispatcher.kill(names, username)).length > 0;
  }

  async #saveRootCommand(): Promise<Command> {
    const folders = await askHost(this.manager.systemFolders());
    return stepCommand('save-root', this.manager.program === 'pkg' ? 'bectl' : 'zfs', ...folders);
  }

  /** Not among the commands, by which a success finds the alert of an earlier failure. */
  async #keepVariable(): Promise<Record<string, string>> {
    const { hostState, settings } = this.#deps;
    // Attempts to finish a failed update must not push out the last good state.
    return (await hostState.get<boolean>(UNFINISHED_KEY))
      ? {}
      : { [KEEP_VARIABLE]: String(settings.choices.keep) };
  }

  async #record(tx: Transaction, job: Job, outputs: readonly Output[]): Promise<void> {
    const { hostState, logs, alerts } = this.#deps;
    if (job.processId === CHECK_JOB) {
      await hostState.set(tx, CHECK_KEY, readCheck(this.manager, job, await logs.outputsOf(job)));
    } else if (job.steps.length > 0) {
      await this.forgetCheck(tx);
      await hostState.set(tx, UNFINISHED_KEY, job.outcome !== 'succeeded');
    }
    await reportEndOfLife(alerts.within(tx), job, outputs);
  }

  #notify(job: Job): void {
    for (const listener of this.#listeners) listener(job);
  }

  #updateJobs(): Job[] {
    return this.#deps.dispatcher
      .active()
      .filter(({ kind, processId }) => kind === UPDATE_KIND && processId !== CHECK_JOB);
  }

  #queue(request: JobRequest): Promise<Job> {
    const environment = { ...this.manager.environment, ...request.environment };
    return submitOne(this.#deps.dispatcher, {
      kind: UPDATE_KIND,
      ...request,
      environment,
      queue: PACKAGE_QUEUE,
    });
  }
}
