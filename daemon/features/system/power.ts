import { setTimeout as delay } from 'node:timers/promises';
import type { Logger } from 'pino';
import { errorMessage, Refusal } from '../../common/errors.js';
import { type Phrase, phrase } from '../../common/phrase.js';
import { findProgram } from '../../platform/host/programs.js';
import { isJailed, type PowerAction, SHUTDOWN, shutDown } from '../../platform/host/system/shutdown.js';
import { alertKey } from '../alerts/keys.js';
import type { Raiser } from '../alerts/types.js';
import type { Dispatcher, Job } from '../jobs/types.js';
import { askHost } from '../packages/host-failure.js';
import { CONTROL_IS_OFF, type HostControlSettings } from './host-control.js';

/** Lets the answer and the audit record leave first. */
const SHUTDOWN_DELAY_MS = 1500;
const NAMES_IN_MESSAGE = 10;
const FAILURE_TTL_SECONDS = 86_400;
const FAILURE_KEY = alertKey('ShutdownFailedAlert');

/** A job that a reboot would interrupt. */
export interface RunningWork {
  readonly job_id: number;
  readonly name: string;
  readonly is_transfer: boolean;
  /** What a transfer copies, or a job's first command. */
  readonly description: string;
  readonly username: string;
  /** UNIX seconds. */
  readonly started_at: number;
}

export interface PowerDeps {
  readonly settings: HostControlSettings;
  readonly dispatcher: Pick<Dispatcher, 'active'>;
  readonly alerts: Raiser;
  readonly log: Logger;
  /** What a job copies, if it is a transfer. */
  describeTransfer(job: Job): string | undefined;
}

function namesOf(work: readonly RunningWork[]): string {
  const names = work
    .slice(0, NAMES_IN_MESSAGE)
    .map(({ name, is_transfer, description }) => (is_transfer ? `${name} (${description})` : name));
  return [...names, ...(work.length > NAMES_IN_MESSAGE ? ['…'] : [])].join(', ');
}

export class Power {
  readonly #deps: PowerDeps;
  #isPending = false;
  #isStopping = false;

  constructor(deps: PowerDeps) {
    this.#deps = deps;
  }

  stop(): void {
    this.#isStopping = true;
  }

  runningWork(): RunningWork[] {
    const running = this.#deps.dispatcher.active().filter(({ state }) => state === 'running');
    return running.map((job) => {
      const transfer = this.#deps.describeTransfer(job);
      return {
        job_id: job.id,
        name: job.processId,
        is_transfer: transfer !== undefined,
        description: transfer ?? (job.commands[0] ?? '').slice(0, 200),
        username: job.username,
        started_at: (job.startedAt ?? job.createdAt) / 1000,
      };
    });
  }

  /** Why this daemon cannot shut its host down. The answer goes out before the attempt, so this is asked first. */
  async obstacle(): Promise<Phrase | undefined> {
    if (!this.#deps.settings.HOST_CONTROL) return CONTROL_IS_OFF;
    if (process.getuid?.() !== 0) return phrase`Only a daemon that runs as root can reboot or halt its host`;
    if (findProgram(SHUTDOWN) === undefined) return phrase`This host has no shutdown program`;
    return (await askHost(isJailed())) ? phrase`A jail is restarted or stopped from its host` : undefined;
  }

  /** Resolves once the shutdown is due in a moment. Without `force`, running jobs keep it from happening. */
  async shutDown(
    action: PowerAction,
    { username, force }: { username: string; force: boolean },
  ): Promise<RunningWork[]> {
    const obstacle = await this.obstacle();
    if (obstacle) throw new Refusal('conflict', obstacle);
    if (this.#isPending) throw new Refusal('conflict', phrase`The host is already shutting down`);
    const work = this.runningWork();
    if (work.length > 0 && !force) {
      const text = phrase`These jobs would be interrupted: ${namesOf(work)}. Nothing was done; force does it all the same`;
      throw new Refusal('conflict', text, { extra: { needs_force: true } });
    }
    this.#isPending = true;
    const interrupts = work.length > 0 ? `, which interrupts ${namesOf(work)}` : '';
    this.#deps.log.warn(`${username} asked for a ${action} of the host${interrupts}`);
    void this.#carryOut(action);
    return work;
  }

  async #carryOut(action: PowerAction): Promise<void> {
    const { alerts } = this.#deps;
    try {
      await Promise.all([delay(SHUTDOWN_DELAY_MS), alerts.forget(FAILURE_KEY)]);
      await shutDown(action);
    } catch (error) {
      // The shutdown itself may end the program, or this daemon, before the program has exited.
      await delay(SHUTDOWN_DELAY_MS);
      if (this.#isStopping) return;
      void alerts.raise({
        key: FAILURE_KEY,
        severity: 'PROBLEM',
        message:
          action === 'reboot' ? phrase`The host could not be rebooted` : phrase`The host could not be halted`,
        details: [{ preformatted: errorMessage(error) }],
        ttlSeconds: FAILURE_TTL_SECONDS,
      });
    } finally {
      this.#isPending = false;
    }
  }
}
