export interface RcRecord {
  /** Scripts that have been seen running, and so are no one-shots. */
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

  noteRunning(name: string): void {
    if (this.daemons.has(name) && !this.stopped.has(name)) return;
    this.daemons.add(name);
    this.setStopped(name, false);
  }

  setStopped(name: string, isStopped: boolean): void {
    if (isStopped) this.stopped.add(name);
    else this.stopped.delete(name);
    this.#save({ daemons: [...this.daemons], stopped: [...this.stopped], boot: this.#boot });
  }
}
