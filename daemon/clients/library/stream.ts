import { hasStatus, isFinal } from './errors.js';

const FIRST_RETRY_MS = 100;
const LAST_RETRY_MS = 5000;
const PROBE_INTERVAL_MS = 15_000;

export interface StreamOptions {
  /** Begin after this `seq` instead of now. */
  readonly since?: number;
  /** The link went down or came back. */
  readonly onLink?: (isUp: boolean, error?: unknown) => void;
  /**
   * The journal no longer has what was missed. With this handler the stream goes on from the present, and calls it
   * once it does, so that any copy can be read anew. Without it, the stream ends with the 410.
   */
  readonly onGap?: () => void;
}

/** What one connection tells its stream. */
export interface LinkEvents {
  /** Something arrived, so the link is alive. */
  heard(): void;
  /** Everything up to this `seq` has been handed on. */
  reached(seq: number): void;
  lost(error: Error): void;
  /** Once true, whatever still arrives must be dropped: the next connection brings it. */
  isOver(): boolean;
}

export interface Link {
  /** Asks the daemon for any answer. */
  probe(): void;
  close(): void;
}

export type OpenLink = (since: number | undefined, events: LinkEvents) => Promise<Link>;

/** A subscription that reconnects with back-off and resumes, so that each numbered event comes once and in order. */
export class EventStream {
  readonly #openLink: OpenLink;
  readonly #options: StreamOptions;
  /** Resolves after `close`, and rejects when the daemon refuses for good. */
  readonly ended: Promise<void>;
  #seq: number | undefined;
  #isClosed = false;
  #interrupt: () => void = () => undefined;

  private constructor(openLink: OpenLink, options: StreamOptions, onFirstLink: () => void) {
    this.#openLink = openLink;
    this.#options = options;
    this.#seq = options.since;
    this.ended = this.#run(onFirstLink);
  }

  /** Resolves once it is subscribed. If the first connection fails, it rejects instead of trying again. */
  static open(openLink: OpenLink, options: StreamOptions): Promise<EventStream> {
    return new Promise((resolve, reject) => {
      const stream: EventStream = new EventStream(openLink, options, () => resolve(stream));
      stream.ended.catch(reject);
    });
  }

  /** Where it would resume. */
  get seq(): number | undefined {
    return this.#seq;
  }

  close(): void {
    this.#isClosed = true;
    this.#interrupt();
  }

  async #run(onFirstLink: () => void): Promise<void> {
    const { onLink, onGap } = this.#options;
    let state = 'new' as 'new' | 'up' | 'down';
    let [retryMs, hasGap] = [FIRST_RETRY_MS, false];
    const onUp = (): void => {
      if (state === 'new') onFirstLink();
      else onLink?.(true);
      if (hasGap) onGap?.();
      [state, retryMs, hasGap] = ['up', FIRST_RETRY_MS, false];
    };
    while (!this.#isClosed) {
      try {
        await this.#holdLink(onUp);
      } catch (error) {
        if (this.#isClosed) return;
        if (hasStatus(error, 410) && onGap) {
          [this.#seq, hasGap] = [undefined, true];
          continue;
        }
        if (state === 'new' || isFinal(error)) throw error;
        if (state === 'up') onLink?.(false, error);
        state = 'down';
        await this.#pause(retryMs * (0.5 + Math.random() / 2));
        retryMs = Math.min(retryMs * 2, LAST_RETRY_MS);
      }
    }
  }

  /** Resolves on `close`, and rejects when the link is lost. */
  #holdLink(onUp: () => void): Promise<void> {
    return new Promise((resolve, reject) => {
      let link: Link | undefined;
      let [isOver, quietTicks] = [false, 0];
      const end = (error?: Error): void => {
        isOver = true;
        clearInterval(timer);
        link?.close();
        if (error) reject(error);
        else resolve();
      };
      const timer = setInterval(() => {
        if (++quietTicks > 2) end(new Error('The daemon has stopped answering'));
        else link?.probe();
      }, PROBE_INTERVAL_MS);
      this.#interrupt = end;
      const events: LinkEvents = {
        heard: () => (quietTicks = 0),
        reached: (seq) => isOver || (this.#seq = Math.max(seq, this.#seq ?? 0)),
        lost: end,
        isOver: () => isOver,
      };
      this.#openLink(this.#seq, events).then((opened) => {
        link = opened;
        if (isOver) opened.close();
        else onUp();
      }, end);
    });
  }

  #pause(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, milliseconds);
      this.#interrupt = () => resolve(clearTimeout(timer));
    });
  }
}
