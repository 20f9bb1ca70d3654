/** Lets so many pieces of work run at once. The others start in the order in which they came. */
export class Slots {
  readonly #waiting: (() => void)[] = [];
  #free: number;

  constructor(count: number) {
    this.#free = count;
  }

  /** The work may give up its slot before it ends, with `leave`. */
  async run<Result>(work: (leave: () => void) => Promise<Result>): Promise<Result> {
    if (this.#free > 0) this.#free--;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    let hasLeft = false;
    const leave = (): void => {
      if (hasLeft) return;
      hasLeft = true;
      const next = this.#waiting.shift();
      if (next === undefined) this.#free++;
      else next();
    };
    try {
      return await work(leave);
    } finally {
      leave();
    }
  }
}

/** sshd allows ten sessions on one connection. */
export const MAX_COMMANDS = 8;

/** Waits for all of the work, and only then throws its first error. */
export async function forEach<Item>(
  items: Iterable<Item>,
  work: (item: Item) => Promise<unknown>,
  count = MAX_COMMANDS,
): Promise<void> {
  const slots = new Slots(count);
  const results = await Promise.allSettled([...items].map((item) => slots.run(() => work(item))));
  for (const result of results) if (result.status === 'rejected') throw result.reason;
}
