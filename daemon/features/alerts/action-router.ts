import { setTimeout as sleep } from 'node:timers/promises';
import type { Caller } from '../auth/caller.js';
import { errorMessage, Refusal } from '../../common/errors.js';
import { phrase, quote } from '../../common/phrase.js';
import type { Store } from '../../platform/store/store.js';
import type { ActionRequest, ServerActions } from './actions.js';
import { persist } from './persist.js';
import { asJson } from './rows.js';
import { signal } from './signals.js';
import type { AuthoredAlert } from './view.js';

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

/** Gets each server action run by the daemon of the host that its alert is about, at most once. */
export class ActionRouter {
  readonly #store: Store;
  readonly #machineId: number;
  readonly #actions: ServerActions;

  constructor(store: Store, machineId: number, actions: ServerActions) {
    this.#store = store;
    this.#machineId = machineId;
    this.#actions = actions;
  }

  async call(alert: AuthoredAlert, name: string, caller: Caller): Promise<void> {
    const { id, key, machine_id, content, author_level } = alert;
    if (!name.startsWith('__') || !content.actions.some(({ action }) => action === name)) {
      throw new Refusal('notFound', phrase`The alert ${id} offers no server action ${quote(name)}`);
    }
    const request = { name, alert: { id, key, data: content.data }, caller, authorLevel: author_level };
    if (machine_id === null || machine_id === this.#machineId) return this.#actions.run(request);
    this.#actions.check(request);
    return this.#delegate(request, machine_id);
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
      void this.#actions
        .run(request)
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

  async #delegate(request: ActionRequest, machineId: number): Promise<void> {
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
          phrase`No daemon answers for machine ${machineId}, so nothing was done`,
        );
      }
    }
    throw new Refusal(
      'failedDependency',
      phrase`Machine ${machineId} started the action but has not reported its end`,
    );
  }
}
