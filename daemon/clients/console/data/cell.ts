import { useLayoutEffect, useState } from 'preact/hooks';

/** A value that lives outside the components which show it. */
export class Cell<Value> {
  #current: Value;
  readonly #watchers = new Set<() => void>();

  constructor(current: Value) {
    this.#current = current;
  }

  get value(): Value {
    return this.#current;
  }

  set(value: Value): void {
    this.#current = value;
    for (const watcher of this.#watchers) watcher();
  }

  /** Returns the function that stops watching. */
  watch(watcher: () => void): () => void {
    this.#watchers.add(watcher);
    return () => void this.#watchers.delete(watcher);
  }
}

export function useCell<Value>(cell: Cell<Value>): Value {
  const [, redraw] = useState<object>();
  useLayoutEffect(() => cell.watch(() => redraw({})), [cell]);
  return cell.value;
}
