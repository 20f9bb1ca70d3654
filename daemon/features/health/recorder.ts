import type { Logger } from 'pino';
import { isOutage } from '../../platform/store/outage.js';
import type { Store } from '../../platform/store/store.js';
import type { History } from './history.js';
import type { MachineStates } from './machine-states.js';
import type { SystemState } from './types.js';
import { isWorthStoring } from './worth-storing.js';

/** Enough for a mean, however often clients ask for a fresh reading. */
const MAX_READINGS_PER_MINUTE = 60;

export interface RecorderOptions {
  readonly store: Store;
  readonly machineId: number;
  readonly states: MachineStates;
  readonly history: History;
  readonly log: Logger;
}

/** Writes this host's readings to its stored state and its history. An outage leaves a gap in the history. */
export class Recorder {
  readonly #options: RecorderOptions;
  #stored: SystemState | undefined;
  #ofMinute: SystemState[] = [];
  #writing: Promise<void> = Promise.resolve();

  constructor(options: RecorderOptions) {
    this.#options = options;
  }

  record(state: SystemState): void {
    const [first] = this.#ofMinute;
    const ended = first && minuteOf(first) !== minuteOf(state) ? this.#ofMinute.splice(0) : [];
    // The first reading does not wait for its minute to end, so that a new host's charts are not empty.
    if (this.#stored === undefined && first === undefined) ended.push(state);
    else if (this.#ofMinute.length < MAX_READINGS_PER_MINUTE) this.#ofMinute.push(state);

    const isDue = isWorthStoring(state, this.#stored);
    if (isDue) this.#stored = state;
    if (isDue || ended.length > 0) {
      this.#writing = this.#writing.then(() => this.#write(isDue ? state : undefined, ended));
    }
  }

  /** Resolves when every reading so far has been dealt with. */
  flush(): Promise<void> {
    return this.#writing;
  }

  async #write(state: SystemState | undefined, readings: readonly SystemState[]): Promise<void> {
    const { store, machineId, states, history, log } = this.#options;
    try {
      if (store.isUp) {
        await store.write(async (tx) => {
          if (state) await states.save(tx, machineId, state);
          await history.add(tx, machineId, readings);
        });
        return;
      }
    } catch (err) {
      if (!isOutage(err)) log.error({ err }, 'Cannot store the system state');
    }
    // The next reading takes its place.
    if (state) this.#stored = undefined;
  }
}

function minuteOf(state: SystemState): number {
  return Math.floor(state.read_at / 60);
}
