import { DeckhandError, isFinal } from '../../library/errors.js';
import { errorMessage } from '../../../common/errors.js';

const PAUSE_MS = 250;
const RETRY_MS = 3000;

/** Neither field is set before the first answer. After a passing failure, `data` is the last good one. */
export interface Loaded<Data> {
  readonly data?: Data;
  readonly error?: string;
}

/** Another host of the fleet did not answer. */
function isHostDown(error: unknown): boolean {
  return error instanceof DeckhandError && error.status === 424 && 'outcome' in error.reply;
}

/** Reads something anew when asked: one read at a time however often that is, and again after a passing failure. */
export class Loader {
  readonly #read: () => Promise<void>;
  readonly #onFailure: (message: string, isForGood: boolean) => void;
  #isWanted = false;
  #isBusy = false;
  #isStopped = false;
  #retry: number | undefined;

  constructor(read: () => Promise<void>, onFailure: (message: string, isForGood: boolean) => void) {
    this.#read = read;
    this.#onFailure = onFailure;
  }

  readonly request = (): void => {
    this.#isWanted = true;
    if (!this.#isBusy) void this.#run();
  };

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#retry);
  }

  async #run(): Promise<void> {
    this.#isBusy = true;
    while (this.#isWanted && !this.#isStopped) {
      this.#isWanted = false;
      clearTimeout(this.#retry);
      try {
        await this.#read();
      } catch (error) {
        this.#onFailure(errorMessage(error), isFinal(error));
        if (!isFinal(error) || isHostDown(error)) this.#retry = setTimeout(this.request, RETRY_MS);
      }
      await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    }
    this.#isBusy = false;
  }
}
