import { setTimeout as sleep } from 'node:timers/promises';
import { describeError } from '../audit/change.js';
import type { AuditDraft, AuditRecorder } from '../audit/types.js';
import { errorMessage, Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import type { Store } from '../../platform/store/store.js';
import type { ActionRequest, ServerActions } from './actions.js';
import { persist } from './persist.js';
import { asJson } from './rows.js';
import { signal } from './signals.js';

/** After this, a request is never started: nobody wants a scrub when the host comes back next week. */
const PICKUP_SECONDS = 5;
const RESULT_SECONDS = 60;
const POLL_MS = 100;

type StoredRefusal = Pick<Refusal, 'kind' | 'text' | 'extra'>;

interface Progress {
  readonly state: 'waiting' | 'running' | 'done';
  readonly refusal: StoredRefusal | null;
}

function storedRefusal(error: unknown): StoredRefusal {
  const { kind, text, extra } =
    error instanceof Refusal ? error : new Refusal('failedDependency', errorMessage(error));
  return { kind, text, extra };
}

/** Alert buttons to and from hosts that run version 1.0.0 as released, which has only this table for them. */
export class OlderHosts {
  readonly #store: Store;
  readonly #machineId: number;
  readonly #actions: ServerActions;
  readonly #trail: AuditRecorder;

  constructor(store: Store, machineId: number, actions: ServerActions, trail: AuditRecorder) {
    this.#trail = trail;
    this.#store = store;
    this.#machineId = machineId;
    this.#actions = actions;
  }

  /** Starts what other daemons have asked of this one. */
  async serveRequests(): Promise<undefined> {
    const { sql } = this.#store;
    const claimed = await sql<{ id: number; request: ActionRequest }[]>`
      update alert_action_requests set state = 'running'
      where machine_id = ${this.#machineId} and state = 'waiting'
        and abs(extract(epoch from now() - created_at)) < ${PICKUP_SECONDS}
      returning id, request`;
    for (const { id, request } of claimed) {
      void this.#runAndRecord(request)
        .then(
          () => null,
          (error) => asJson(sql, storedRefusal(error)),
        )
        .then((refusal) =>
          persist(
            this.#store,
            () => sql`update alert_action_requests set state = 'done', refusal = ${refusal} where id = ${id}`,
          ),
        );
    }
    return undefined;
  }

  /** Has another host run an action, at most once. */
  async ask(request: ActionRequest, { id: machineId, name }: { id: number; name: string }): Promise<void> {
    const { sql } = this.#store;
    const id = await this.#store.write(async (tx) => {
      await tx.sql`delete from alert_action_requests where abs(extract(epoch from now() - created_at)) > 3600`;
      const [row] = await tx.sql<[{ id: number }]>`
        insert into alert_action_requests (machine_id, request) values (${machineId}, ${asJson(tx.sql, request)})
        returning id`;
      await signal(tx, 'actions');
      return row.id;
    });

    const started = performance.now();
    for (let waited = 0; waited < RESULT_SECONDS; waited = (performance.now() - started) / 1000) {
      await sleep(POLL_MS);
      // Deleting it is what makes sure that a request we give up on is not claimed after all.
      const [ended] = await sql<Progress[]>`
        delete from alert_action_requests
        where id = ${id} and (state = 'done' or (state = 'waiting' and ${waited > PICKUP_SECONDS}))
        returning state, refusal`;
      if (ended?.refusal)
        throw new Refusal(ended.refusal.kind, ended.refusal.text, { extra: ended.refusal.extra });
      if (ended?.state === 'done') return;
      if (ended) {
        throw new Refusal(
          'failedDependency',
          phrase`${phrase`The host ${name} does not answer`}. Nothing was done`,
          {
            extra: { machine_id: machineId, outcome: 'not_done' },
          },
        );
      }
    }
    throw new Refusal(
      'failedDependency',
      phrase`The host ${name} started the action but has not reported its end`,
      {
        extra: { machine_id: machineId, outcome: 'unknown' },
      },
    );
  }

  async #runAndRecord(request: ActionRequest): Promise<void> {
    const record = (ending: Pick<AuditDraft, 'outcome' | 'reason'>): void =>
      this.#trail.record({
        kind: 'change',
        actor: request.caller,
        address: 'via another host',
        action: 'POST /api/alerts/{id}/action/{action}',
        summary: 'Run a server action that the alert offers',
        object: request.alert.key,
        new: { action: request.name },
        ...ending,
      });
    try {
      await this.#actions.run(request);
      record({ outcome: 'succeeded' });
    } catch (error) {
      record(describeError(error, {}));
      throw error;
    }
  }
}
