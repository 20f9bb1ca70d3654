const SLICE_MS = 5;

/**
 * Tells peers that their lists have changed, a slice at a time. Relaying goes on between slices, and a peer whose
 * list changes again while it waits for its turn gets one event, so a crowd that arrives at once stays cheap.
 */
export class PeerListNotifier {
  readonly #announce: (peerId: string) => void;
  readonly #waiting = new Set<string>();
  #isScheduled = false;

  constructor(announce: (peerId: string) => void) {
    this.#announce = announce;
  }

  schedule(peerId: string): void {
    this.#waiting.add(peerId);
    this.#scheduleSlice();
  }

  /** Lets the peer skip the line, so that it knows a sender before it gets that sender's frame. */
  flush(peerId: string): void {
    if (this.#waiting.delete(peerId)) this.#announce(peerId);
  }

  #scheduleSlice(): void {
    if (this.#isScheduled || this.#waiting.size === 0) return;
    this.#isScheduled = true;
    setImmediate(() => {
      const deadline = performance.now() + SLICE_MS;
      for (const peerId of this.#waiting) {
        this.flush(peerId);
        if (performance.now() > deadline) break;
      }
      this.#isScheduled = false;
      this.#scheduleSlice();
    });
  }
}
