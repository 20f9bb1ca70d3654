import type { Logger } from 'pino';

type Hook = () => unknown;

/** Lets each feature act when the process is ready, reloads or stops. */
export class Lifecycle {
  readonly #log: Logger;
  readonly #ready: Hook[] = [];
  readonly #reload: Hook[] = [];
  readonly #stop: Hook[] = [];

  constructor(
    log: Logger,
    /** Stops everything and starts the program anew. Jobs go on meanwhile. */
    readonly restart: () => void,
  ) {
    this.#log = log;
  }

  /** Runs once every feature is built, before the ports open. Slow work belongs in the background. */
  onReady(hook: Hook): void {
    this.#ready.push(hook);
  }

  /** Runs after SIGHUP has changed the settings. */
  onReload(hook: Hook): void {
    this.#reload.push(hook);
  }

  /** Stop hooks run in reverse order, so a feature stops before those that it uses. */
  onStop(hook: Hook): void {
    this.#stop.push(hook);
  }

  async ready(): Promise<void> {
    for (const hook of this.#ready) await hook();
  }

  async reload(): Promise<void> {
    for (const hook of this.#reload) await hook();
  }

  async stop(): Promise<void> {
    for (const hook of this.#stop.splice(0).reverse()) {
      try {
        await hook();
      } catch (err) {
        this.#log.error({ err }, 'A feature did not stop cleanly');
      }
    }
  }
}
