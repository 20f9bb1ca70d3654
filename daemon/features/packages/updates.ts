import { randomUUID } from 'node:crypto';
import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import type { Alerts, Raiser } from '../alerts/types.js';
import { submitOne } from '../jobs/submit-one.js';
import type { Dispatcher, Job, Output } from '../jobs/types.js';
import { BASE_UPDATER } from '../../platform/host/packages/pkg.js';
import { readBaseFetch, readEndOfLife, readUpgradePlan } from '../../platform/host/packages/reports.js';
import type { Command, PackageManager, UpdateScope } from '../../platform/host/packages/types.js';
import type { HostState } from '../../platform/store/host-state.js';
import type { Transaction } from '../../platform/store/store.js';
import { askHost } from './host-failure.js';
import { PACKAGE_QUEUE, UPDATE_KIND } from './kinds.js';
import type { RemovalGuard } from './removal-guard.js';

// SysAdm clients know these jobs by their names.
const CHECK_JOB = 'sysadm_update_checkupdates';
const UPDATE_JOB = 'sysadm_update_runupdates::';

const STATE_KEY = 'updates.lastCheck';
const END_OF_LIFE_ALERT = 'EndOfLifeAlert';
const FRESH_MS = 12 * 3_600_000;
const FAILURE_FRESH_MS = 5 * 60_000;

interface Check {
  readonly status: 'updatesavailable' | 'noupdates' | 'checkfailed';
  readonly details: string;
  readonly checkedAt: number;
  /** The release, if it gets no more security fixes. */
  readonly endOfLife?: string;
}

export interface UpdateStatus extends Partial<Omit<Check, 'status'>> {
  readonly status: Check['status'] | 'rebootrequired' | 'checkingforupdates' | 'updaterunning' | 'notchecked';
}

function readCheck(job: Job, outputs: readonly Output[]): Check {
  const hasUpdates = outputs.some(({ step, text }) =>
    job.commands[step]?.includes(BASE_UPDATER) ? readBaseFetch(text) : readUpgradePlan(text),
  );
  const found = hasUpdates ? 'updatesavailable' : 'noupdates';
  const details = outputs.map(({ text }) => text).join('');
  const status = job.outcome === 'succeeded' ? found : 'checkfailed';
  return { status, details, checkedAt: Date.now(), endOfLife: readEndOfLife(details) };
}

/** Only a freebsd-update that ran to its end tells. */
async function reportEndOfLife(alerts: Raiser, job: Job, outputs: readonly Output[]): Promise<void> {
  const fetch = outputs.find(({ step }) => job.commands[step]?.includes(BASE_UPDATER));
  if (fetch === undefined || job.steps[fetch.step]?.exitCode !== 0) return;
  const release = readEndOfLife(fetch.text);
  if (release === undefined) return alerts.clear(END_OF_LIFE_ALERT);
  await alerts.raise({
    key: END_OF_LIFE_ALERT,
    severity: 'WARNING',
    message: phrase`${release} is past its end of life, and gets no more security fixes`,
    details: [phrase`Move to a supported release with freebsd-update upgrade.`],
    recovery: phrase`The host runs a supported release`,
  });
}

function isFresh({ status, checkedAt }: Check): boolean {
  return Math.abs(Date.now() - checkedAt) < (status === 'checkfailed' ? FAILURE_FRESH_MS : FRESH_MS);
}

export interface UpdatesDeps {
  readonly dispatcher: Dispatcher;
  readonly hostState: HostState;
  readonly guard: RemovalGuard;
  readonly alerts: Alerts;
}

/** Checks for updates of the whole system and installs them, each only when asked to. */
export class Updates {
  readonly #dispatcher: Dispatcher;
  readonly #hostState: HostState;
  readonly #guard: RemovalGuard;

  constructor(
    readonly manager: PackageManager,
    { dispatcher, hostState, guard, alerts }: UpdatesDeps,
  ) {
    this.#dispatcher = dispatcher;
    this.#hostState = hostState;
    this.#guard = guard;
    dispatcher.defineKind(UPDATE_KIND, {
      isAnswer: (job, output) => job.processId === CHECK_JOB && readUpgradePlan(output),
      async onFinish(tx, job, _output, outputs) {
        await hostState.set(tx, STATE_KEY, job.processId === CHECK_JOB ? readCheck(job, outputs) : null);
        await reportEndOfLife(alerts.within(tx), job, outputs);
      },
    });
  }

  /** For when the installed software may have changed. */
  async forgetCheck(tx: Transaction): Promise<void> {
    await this.#hostState.set(tx, STATE_KEY, null);
  }

  /** What is known, without starting anything. */
  async status(): Promise<UpdateStatus> {
    return this.#activity() ?? this.#describe(await this.#lastCheck());
  }

  /** As `status`, but starts a check unless the last one is fresh. */
  async check(username: string, force: boolean): Promise<UpdateStatus> {
    const activity = this.#activity();
    if (activity !== undefined) return activity;
    const last = await this.#lastCheck();
    if (last !== undefined && isFresh(last) && !force) return this.#describe(last);
    try {
      await this.#queue(CHECK_JOB, await askHost(this.manager.checkForUpdates()), username);
    } catch (error) {
      // Another caller has just started one.
      if (!(error instanceof Refusal && error.kind === 'conflict')) throw error;
    }
    return { status: 'checkingforupdates' };
  }

  async start(scope: UpdateScope, username: string, force: boolean): Promise<Job> {
    const commands = await askHost(this.manager.update(scope));
    if (commands.length === 0)
      throw new Refusal('invalid', 'This host has no base system apart from its packages');
    if (scope !== 'base')
      commands.splice(-1, 1, ...(await this.#guard.guard(this.manager.upgrade, { force })));
    if (this.#updateJobs().length > 0) throw new Refusal('conflict', 'An update is already under way');
    return this.#queue(`${UPDATE_JOB}{${randomUUID()}}`, commands, username);
  }

  /** False if there was nothing to stop. */
  async stop(username: string): Promise<boolean> {
    return (await this.#dispatcher.kill(this.#updateJobs(), username)).length > 0;
  }

  #updateJobs(): string[] {
    const own = this.#dispatcher.active().filter(({ kind }) => kind === UPDATE_KIND);
    return own.map(({ processId }) => processId).filter((name) => name !== CHECK_JOB);
  }

  #activity(): UpdateStatus | undefined {
    if (this.#updateJobs().length > 0) return { status: 'updaterunning' };
    return this.#dispatcher.find(CHECK_JOB) && { status: 'checkingforupdates' };
  }

  async #lastCheck(): Promise<Check | undefined> {
    return (await this.#hostState.get<Check | null>(STATE_KEY)) ?? undefined;
  }

  /** A reboot that is due does not hide updates that wait. */
  async #describe(last: Check | undefined): Promise<UpdateStatus> {
    if (last !== undefined && last.status !== 'noupdates') return last;
    if (await askHost(this.manager.needsReboot())) return { ...last, status: 'rebootrequired' };
    return last ?? { status: 'notchecked' };
  }

  #queue(processId: string, commands: readonly Command[], username: string): Promise<Job> {
    const { environment } = this.manager;
    const request = { processId, commands, environment, username, queue: PACKAGE_QUEUE, kind: UPDATE_KIND };
    return submitOne(this.#dispatcher, request);
  }
}
