import { tolerate, type ZfsHost } from '../../../platform/host/zfs/host.js';
import { exists } from '../../../platform/host/zfs/listing.js';
import { parentOf } from '../../../platform/host/zfs/names.js';
import { createPlaceholder } from '../../snapshots/copy-marks.js';

/** Makes the missing parents of a copy. Not with `zfs create -p`, which would mount each one. */
export class Placeholders {
  readonly #host: ZfsHost;
  readonly #tag: string;
  readonly #present = new Map<string, Promise<void>>();

  constructor(host: ZfsHost, tag: string) {
    this.#host = host;
    this.#tag = tag;
  }

  /** Saves asking for a dataset that is known to be there. */
  add(dataset: string): void {
    this.#present.set(dataset, Promise.resolve());
  }

  /** After a rename, what was there may not be. */
  forget(): void {
    this.#present.clear();
  }

  makeWayTo(dataset: string): Promise<void> {
    const way = this.#present.get(dataset) ?? this.#make(dataset);
    this.#present.set(dataset, way);
    return way;
  }

  async #make(dataset: string): Promise<void> {
    if (!dataset.includes('/') || (await exists(this.#host, dataset))) return;
    await this.makeWayTo(parentOf(dataset));
    await createPlaceholder(this.#host, this.#tag, dataset).catch(tolerate(undefined, 'exists'));
  }
}
