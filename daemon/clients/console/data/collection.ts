import type { BusMessage, IdMap } from '../../library/messages.js';
import { Cell } from './cell.js';
import { type Loaded, Loader } from './loader.js';

const DRAW_DELAY_MS = 40;
/** Drawing sorts the whole copy, so a flood of changes, as from an import, is waited out for a while. */
const FLOOD = { changes: 50, pauseMs: 500, longestMs: 10_000 };

/** A copy of one model's objects: read once, then kept current by the event bus. */
export class Collection<Item extends { readonly id: number }> {
  readonly cell = new Cell<Loaded<readonly Item[]>>({});
  readonly loader: Loader;
  #items: Map<number, Item> | undefined;
  /** What arrives during a read may be newer than its answer. */
  #duringRead: BusMessage[] | undefined;
  #isDrawDue = false;
  #recentChanges = 0;

  constructor(list: () => Promise<IdMap<Item>>) {
    this.loader = new Loader(
      () => this.#read(list),
      (error) => this.cell.set({ ...this.cell.value, error }),
    );
    this.loader.request();
  }

  apply(message: BusMessage): void {
    this.#duringRead?.push(message);
    if (this.#items === undefined) return;
    if (message.event === 'delete') this.#items.delete(message.id);
    else this.#items.set(message.object.id as number, message.object as unknown as Item);
    this.#recentChanges++;
    if (this.#isDrawDue) return;
    this.#isDrawDue = true;
    setTimeout(() => this.#drawWhenCalm(performance.now() + FLOOD.longestMs), DRAW_DELAY_MS);
  }

  async #read(list: () => Promise<IdMap<Item>>): Promise<void> {
    const arrived = (this.#duringRead = []);
    const listed = await list().finally(() => (this.#duringRead = undefined));
    this.#items = new Map(Object.values(listed).map((item) => [item.id, item]));
    for (const message of arrived) this.apply(message);
    this.#draw();
  }

  #drawWhenCalm(deadline: number): void {
    this.#isDrawDue = this.#recentChanges > FLOOD.changes && performance.now() < deadline;
    this.#recentChanges = 0;
    if (this.#isDrawDue) setTimeout(() => this.#drawWhenCalm(deadline), FLOOD.pauseMs);
    else this.#draw();
  }

  #draw(): void {
    this.cell.set({ data: [...(this.#items?.values() ?? [])] });
  }
}
