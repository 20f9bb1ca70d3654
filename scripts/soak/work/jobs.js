import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { shell } from '../../../test/support/jobs.js';
import { attempt } from './attempt.js';

/** Each event of such a chain repeats the output so far, which makes some 5 MB for a subscriber. */
const FLOOD_COMMANDS = Array.from({ length: 8 }, (_, index) => `seq ${index} 13000`);
const FLOOD_JOBS = 4;

/** Runs jobs that each sign a witness file, which lies outside the product and its disk. */
export class JobWork {
  /** By name: `{ fate, exitCode, output, isKilled }`. */
  sent = new Map();

  constructor(rig, findings) {
    this.findings = findings;
    this.witness = join(rig.daemon.folder, 'witness');
    appendFileSync(this.witness, '');
  }

  async step(client, random) {
    const name = `job-${this.sent.size}`;
    const exitCode = random.pick([0, 0, 0, 3]);
    const seconds = random.pick([0, 0, 0.1, 0.5, 2]);
    const commands = [
      shell(`echo ${name} >> ${this.witness}; echo first ${name}; sleep ${seconds}`),
      shell(`echo second ${name}; exit ${exitCode}`),
    ];
    const job = { exitCode, output: `first ${name}\nsecond ${name}\n`, isKilled: random.chance(0.05) };
    const send = random.pick([
      () => client.api('POST', '/api/jobs/', { process_id: name, commands }),
      () => client.call('rpc/dispatcher', { action: 'run', [name]: commands }),
    ]);
    this.sent.set(name, job);
    ({ fate: job.fate } = await attempt(send, this.findings));
    if (job.isKilled)
      await attempt(() => client.call('rpc/dispatcher', { action: 'kill', job_id: name }), this.findings);
    return job.fate;
  }

  /** Starts jobs whose events are more than may wait for a reader, and resolves to their names. */
  async flood(client) {
    const names = Array.from({ length: FLOOD_JOBS }, (_, index) => `flood-${this.sent.size + index}`);
    const job = { exitCode: 0 };
    for (const name of names) this.sent.set(name, job);
    const jobs = Object.fromEntries(
      names.map((name) => [name, [shell(`echo ${name} >> ${this.witness}`), ...FLOOD_COMMANDS]]),
    );
    const send = () => client.call('rpc/dispatcher', { action: 'run', ...jobs });
    ({ fate: job.fate } = await attempt(send, this.findings));
    return names;
  }

  /** The name of a job for each time that it really started. */
  starts() {
    return readFileSync(this.witness, 'utf8').split('\n').slice(0, -1);
  }
}
