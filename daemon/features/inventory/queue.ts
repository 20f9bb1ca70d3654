/** Runs tasks one after another, in the order of the calls. */
export class Queue {
  #last: Promise<unknown> = Promise.resolve();

  run<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.#last.then(task);
    // Keeps neither the task's error nor its result, which may be large.
    this.#last = result.then(
      () => undefined,
      () => undefined,
    );
    return result;
  }
}
