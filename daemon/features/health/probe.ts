/** How long a reading waits for one source before it goes on with that source's last answer. */
const PATIENCE_MS = 2000;

/** One source of the system state, kept from holding up the others. It is never asked twice at a time. */
export class Probe<Value> {
  readonly #ask: (last: Value | undefined) => Promise<Value>;
  readonly #onLateAnswer: () => void;
  #last: Value | undefined;
  #asking: Promise<void> | undefined;
  #hasLateAnswer = false;

  /** `ask` never rejects. With no `last` to fall back on, the first read waits for it. */
  constructor(ask: (last: Value | undefined) => Promise<Value>, onLateAnswer: () => void, last?: Value) {
    this.#ask = ask;
    this.#onLateAnswer = onLateAnswer;
    this.#last = last;
  }

  get last(): Value | undefined {
    return this.#last;
  }

  async read(): Promise<Value> {
    if (this.#last === undefined) return (this.#last = await this.#ask(undefined));
    if (this.#hasLateAnswer) this.#hasLateAnswer = false;
    else if (this.#asking === undefined) await this.#askPatiently();
    return this.#last;
  }

  #askPatiently(): Promise<void> {
    return new Promise((resolve) => {
      let isLate = false;
      const timer = setTimeout(() => {
        isLate = true;
        resolve();
      }, PATIENCE_MS);
      this.#asking = this.#ask(this.#last).then((value) => {
        clearTimeout(timer);
        this.#last = value;
        this.#asking = undefined;
        this.#hasLateAnswer = isLate;
        if (isLate) this.#onLateAnswer();
        resolve();
      });
    });
  }
}
