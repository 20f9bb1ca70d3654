import { until } from '../../test/support/wait.js';

/** Long enough for a loaded machine, and for an uplink's longest back-off. */
const PATIENCE_MS = 120_000;

/** The promises that a campaign saw broken. docs/reliability.md lists them by these names. */
export class Findings {
  all = [];

  constructor(patienceMs = PATIENCE_MS) {
    this.patienceMs = patienceMs;
  }

  add(promise, detail) {
    this.all.push({ promise, detail });
  }

  expect(holds, promise, detail) {
    if (!holds) this.add(promise, detail);
  }

  /** Waits until `complain` returns nothing. What it still returns at the deadline is a finding. */
  async eventually(promise, complain) {
    let complaint;
    const isMet = async () => {
      complaint = await Promise.resolve().then(complain).catch(String);
      return !complaint;
    };
    await until(isMet, promise, this.patienceMs).catch(() => this.add(promise, complaint));
  }
}
