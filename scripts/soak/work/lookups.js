import { attempt } from './attempt.js';

const PATHS = [
  ...['machine_states/local', 'machine_states/', 'machines/', 'options/', 'alerts/', 'jobs/?limit=10'],
  ...['inventory/', 'inventory_items/low', 'snapshot_schedules/', 'replication_tasks/'],
];

/** Reads what the console shows. Whatever has just died, the answer is never a 500. */
export class LookupWork {
  constructor(findings) {
    this.findings = findings;
  }

  async step(client, random) {
    const path = `/api/${random.pick(PATHS)}`;
    return (await attempt(() => client.api('GET', path), this.findings)).fate;
  }
}
