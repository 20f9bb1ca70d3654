import type { Caller } from '../auth/caller.js';
import { Refusal } from '../../common/errors.js';
import { phrase, quote } from '../../common/phrase.js';
import type { ServerActions } from './actions.js';
import type { OlderHosts } from './older-hosts.js';
import type { AuthoredAlert } from './view.js';

/** The machine with an id, if its daemon is too old to take a request from this one. */
export type FindOlderHost = (machineId: number) => Promise<{ id: number; name: string } | undefined>;

/** Gets each server action run by the daemon of the host that its alert is about. */
export class ActionRouter {
  readonly #machineId: number;
  readonly #actions: ServerActions;
  readonly #olderHosts: OlderHosts;
  readonly #findOlder: FindOlderHost;

  constructor(machineId: number, actions: ServerActions, olderHosts: OlderHosts, findOlder: FindOlderHost) {
    this.#machineId = machineId;
    this.#actions = actions;
    this.#olderHosts = olderHosts;
    this.#findOlder = findOlder;
  }

  /** The machine that a press of a button is sent to. Undefined if `call` is to deal with it here. */
  async hostFor(alert: AuthoredAlert | undefined): Promise<number | undefined> {
    const machineId = alert?.machine_id ?? undefined;
    return machineId === undefined || (await this.#findOlder(machineId)) ? undefined : machineId;
  }

  /** For a request that went where `hostFor` said. */
  async call(alert: AuthoredAlert, name: string, caller: Caller): Promise<void> {
    const { id, key, machine_id, content, author_level } = alert;
    if (!name.startsWith('__') || !content.actions.some(({ action }) => action === name)) {
      throw new Refusal('notFound', phrase`The alert ${id} offers no server action ${quote(name)}`);
    }
    const request = { name, alert: { id, key, data: content.data }, caller, authorLevel: author_level };
    if (machine_id === null || machine_id === this.#machineId) return this.#actions.run(request);
    this.#actions.check(request);
    return this.#olderHosts.ask(
      request,
      (await this.#findOlder(machine_id)) ?? { id: machine_id, name: `#${machine_id}` },
    );
  }
}
