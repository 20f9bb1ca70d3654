export interface RcRecord {
  /** Scripts whose process has lasted from one look to the next, and which are thus no one-shots. */
  readonly daemons: readonly string[];
  /** Those that an admin has stopped, or enabled without starting, during `boot`. */
  readonly stopped: readonly string[];
  readonly boot: string;
}

/** What rc does not know of a service: whether it should be running. */
export class RcMemory {
  readonly daemons: Set<string>;
  readonly stopped: Set<string>;
  readonly #boot: string;
  readonly #save: (record: RcRecord) => void;

  constructor(boot: string, saved: RcRecord | undefined, save: (record: RcRecord) => void) {
    this.daemons = new Set(saved?.daemons);
    this.stopped = new Set(saved?.boot === boot ? saved.stopped : []);
    this.#boot = boot;
    this.#save = save;
  }

  noteDaemon(name: string): void {
    if (this.daemons.has(name)) return;
    this.daemons.add(name);
    this.#persist();
  }

  setStopped(name: string, isStopped: boolean): void {
    if (this.stopped.has(name) === isStopped) return;
    if (isStopped) this.stopped.add(name);
    else this.stopped.delete(name);
    this.#persist();
  }

  #persist(): void {
    this.#save({ daemons: [...this.daemons], stopped: [...this.stopped], boot: this.#boot });
  }
}
