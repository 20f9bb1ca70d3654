export const MAX_PER_ADDRESS = 500;
export const MAX_PER_MINUTE = 2000;

const MINUTE_MS = 60_000;
const MAX_NAMED_ADDRESSES = 20;

/** Bounds what those who are not logged in can write to the trail and to syslog. The rest is counted. */
export class RefusalLimit {
  readonly #report: (count: number, byAddress: Record<string, number>) => void;
  readonly #recorded = new Map<string, number>();
  readonly #skipped = new Map<string, number>();
  #recordedCount = 0;
  #skippedCount = 0;
  #timer: NodeJS.Timeout | undefined;

  constructor(report: (count: number, byAddress: Record<string, number>) => void) {
    this.#report = report;
  }

  admits(address: string): boolean {
    this.#timer ??= setTimeout(() => this.endMinute(), MINUTE_MS).unref();
    const count = this.#recorded.get(address) ?? 0;
    if (count < MAX_PER_ADDRESS && this.#recordedCount < MAX_PER_MINUTE) {
      this.#recorded.set(address, count + 1);
      this.#recordedCount += 1;
      return true;
    }
    this.#skippedCount += 1;
    if (this.#skipped.has(address) || this.#skipped.size < MAX_NAMED_ADDRESSES)
      this.#skipped.set(address, (this.#skipped.get(address) ?? 0) + 1);
    return false;
  }

  endMinute(): void {
    clearTimeout(this.#timer);
    if (this.#skippedCount > 0) this.#report(this.#skippedCount, Object.fromEntries(this.#skipped));
    this.#recorded.clear();
    this.#skipped.clear();
    [this.#timer, this.#recordedCount, this.#skippedCount] = [undefined, 0, 0];
  }
}
