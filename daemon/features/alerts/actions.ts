import type { Logger } from 'pino';
import type { Caller } from '../auth/caller.js';
import { holdsLevel, type Level, requireLevel } from '../../common/levels.js';
import { errorMessage, Refusal } from '../../common/errors.js';
import { phrase, quote } from '../../common/phrase.js';
import type { ServerAction } from './types.js';

/** All that a daemon needs to run an action, as plain JSON. */
export interface ActionRequest {
  readonly name: string;
  readonly alert: Parameters<ServerAction['run']>[0];
  readonly caller: Caller;
  /** Of whoever made a custom alert. */
  readonly authorLevel: Level | null;
}

/** The server actions of this daemon, which act on this host. */
export class ServerActions {
  readonly #log: Logger;
  readonly #handlers = new Map<string, ServerAction>();
  readonly #running = new Map<string, Promise<void>>();

  constructor(log: Logger) {
    this.#log = log;
  }

  define(name: string, action: ServerAction): void {
    if (this.#handlers.has(name)) throw new Error(`The server action ${name} is defined twice`);
    this.#handlers.set(name, action);
  }

  /** Refuses unless the action exists, and both the caller and the alert's maker may run it. */
  check({ name, caller, authorLevel }: ActionRequest): ServerAction {
    const handler = this.#handlers.get(name);
    if (!handler) throw new Refusal('notImplemented', phrase`The server has no action ${quote(name)}`);
    requireLevel(caller.level, handler.level);
    // Its maker chose the label and the data, and could pass off a rollback as a weather forecast.
    if (authorLevel !== null && !holdsLevel(authorLevel, handler.level)) {
      throw new Refusal(
        'forbidden',
        phrase`This alert was made at the access level ${authorLevel}, which may not run ${quote(name)}`,
        { extra: { allowed: [] } },
      );
    }
    return handler;
  }

  /** A second click while the first is at work shares its outcome. */
  async run(request: ActionRequest): Promise<void> {
    const handler = this.check(request);
    const click = `${request.alert.id} ${request.name} ${request.caller.credential}`;
    const run =
      this.#running.get(click) ?? this.#perform(handler, request).finally(() => this.#running.delete(click));
    this.#running.set(click, run);
    return run;
  }

  async #perform(handler: ServerAction, { name, alert, caller }: ActionRequest): Promise<void> {
    try {
      await handler.run(alert, caller);
      this.#log.info({ alert: alert.key }, `${caller.username} ran ${name}`);
    } catch (cause) {
      this.#log.warn(
        { alert: alert.key },
        `${caller.username} ran ${name}, which failed: ${errorMessage(cause)}`,
      );
      if (cause instanceof Refusal && cause.kind === 'forbidden') throw cause;
      const reason = cause instanceof Refusal ? cause.text : errorMessage(cause);
      throw new Refusal('failedDependency', phrase`The action failed: ${reason}`, { cause });
    }
  }
}
