import type { Logger } from 'pino';
import type { Alerts } from '../../alerts/types.js';
import { errorMessage } from '../../../common/errors.js';
import { within } from '../../../common/within.js';
import type { EventBatcher } from '../../../platform/store/journal/event-batcher.js';
import type { Hub } from '../../../platform/store/journal/hub.js';
import { preserverDraft, type PreserverEvent, type PreserverOutcome } from '../lpreserver-log/event.js';
import type { PreserverSettings } from '../settings.js';
import { percentOf, TASK_MODELS, viewOf } from '../tasks/view.js';
import { describeSource, describeTarget } from '../describe-target.js';
import type { Outcome, Progress, ReplicationTask, Task, TaskKind } from '../types.js';
import { failureAlert, failureKey, pruneAlert, pruneKey } from './alerts.js';
import { mailIfWanted } from './mail.js';

/** A database that hangs must not hold up a snapshot. */
const ANNOUNCE_PATIENCE_MS = 1000;

export interface ReporterDeps {
  readonly batcher: Pick<EventBatcher, 'announce'>;
  readonly events: Pick<Hub, 'sendLive'>;
  readonly alerts: Alerts;
  readonly log: Logger;
}

function eventOf(task: Task, outcome: PreserverOutcome, message: string): PreserverEvent {
  const target = task.kind === 'replication' ? { target: describeTarget(task.definition) } : {};
  return { class: task.kind, outcome, message, dataset: task.definition.dataset, ...target };
}

/** In lpreserver's words, which clients of its events know. */
function wordsFor(task: Task): { start: string; failure: string } {
  const { dataset } = task.definition;
  if (task.kind === 'snapshot') {
    return {
      start: `Creating snapshot on ${dataset}`,
      failure: `ERROR: Failed creating snapshot on ${dataset}`,
    };
  }
  if (task.kind === 'scrub')
    return { start: `Starting scrub on ${dataset}`, failure: `ERROR: Failed scrub on ${dataset}` };
  const route = `${describeSource(task.definition)} -> ${describeTarget(task.definition)}`;
  return { start: `Starting replication task on ${route}`, failure: `FAILED replication task on ${route}` };
}

/** Tells of Life Preserver's work: by event, alert and mail. No method rejects. */
export class TaskReporter {
  readonly #deps: ReporterDeps;
  readonly #settings: PreserverSettings;

  constructor(deps: ReporterDeps, settings: PreserverSettings) {
    this.#deps = deps;
    this.#settings = settings;
  }

  started(task: Task): Promise<void> {
    return this.#announce([eventOf(task, 'routine', wordsFor(task).start)]);
  }

  progressed(task: ReplicationTask, progress: Progress, isComplete: boolean): void {
    const { snapshot, sent } = progress;
    const [percent, total] = isComplete ? [100, sent] : [percentOf(progress), Math.max(progress.total, sent)];
    const event = eventOf(
      task,
      'progress',
      `Replicating ${snapshot}: ${sent} of ${total} bytes (${percent}%)`,
    );
    this.#deps.events.sendLive(preserverDraft({ ...event, progress: { sent, total } }));
    if (isComplete) return;
    const change = {
      event: 'object',
      type: TASK_MODELS.replication.type,
      object: viewOf(task, progress),
      new: false,
    };
    this.#deps.events.sendLive({ topic: 'models', data: change });
  }

  async finished(task: Task, outcome: Outcome): Promise<void> {
    const { alerts } = this.#deps;
    const notes = (outcome.notes ?? []).map((note) => eventOf(task, 'routine', note));
    if (!outcome.ok && outcome.isAway)
      return this.#announce([
        eventOf(task, 'routine', `Replication of ${task.definition.dataset} waits: ${outcome.error}`),
      ]);
    if (!outcome.ok) {
      const event = eventOf(task, 'failure', `${wordsFor(task).failure}: ${outcome.error}`);
      await alerts.raise(failureAlert(task, outcome));
      // Retries do not each get a mail.
      const isNewObstacle =
        outcome.obstacle && !(outcome.goesOn && outcome.obstacle.reason === task.status.obstacle?.reason);
      if (task.status.failures === 0 || isNewObstacle) this.#mail(event);
      return this.#announce([event, ...notes]);
    }
    const { message, pruneError } = outcome;
    const success = eventOf(task, 'routine', message);
    const events = [success, ...notes];
    this.#mail(success);
    await alerts.clear(failureKey(task));
    if (pruneError === undefined) await alerts.clear(pruneKey(task));
    else {
      const event = eventOf(
        task,
        'failure',
        `ERROR: Failed pruning snapshots of ${task.definition.dataset}: ${pruneError}`,
      );
      if (task.status.last_error !== pruneError) this.#mail(event);
      events.push(event);
      await alerts.raise(pruneAlert(task, pruneError));
    }
    await this.#announce(events);
  }

  /** Of something that is no task's run. */
  tell(
    kind: TaskKind,
    dataset: string,
    message: string,
    outcome: PreserverOutcome = 'routine',
  ): Promise<void> {
    const event = { class: kind, outcome, message, dataset };
    this.#mail(event);
    return this.#announce([event]);
  }

  /** The task is gone or switched off. */
  async forget(task: Task): Promise<void> {
    await this.#deps.alerts.forget(failureKey(task));
    await this.#deps.alerts.forget(pruneKey(task));
  }

  async #announce(events: readonly PreserverEvent[]): Promise<void> {
    const stored = this.#deps.batcher.announce(events.map(preserverDraft)).catch((error: unknown) => {
      this.#deps.log.error({ err: error }, 'Cannot announce a Life Preserver event');
    });
    await within(ANNOUNCE_PATIENCE_MS, stored);
  }

  #mail(event: PreserverEvent): void {
    mailIfWanted(event, this.#settings.values).catch((error: unknown) => {
      this.#deps.log.warn(`Cannot mail a Life Preserver report: ${errorMessage(error)}`);
    });
  }
}
