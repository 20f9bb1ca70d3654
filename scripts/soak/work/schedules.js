import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { shell } from '../../../test/support/jobs.js';
import { readPages, tally } from '../checks/tally.js';

const PATH = '/api/job_schedules/';
/** Some runs outlast their period, so that faults meet both rules for overlap and both for downtime. */
const SCHEDULES = [
  { frequency: '* * * * * *', seconds: 0, overlap: 'queue', missed: 'run_once' },
  { frequency: '*/2 * * * * *', seconds: 3, overlap: 'skip', missed: 'skip' },
];

/** Schedules whose jobs sign a witness file with their ids. */
export class ScheduleWork {
  #ids = [];

  constructor(rig, findings) {
    Object.assign(this, { rig, findings });
    this.witness = join(rig.daemon.folder, 'schedule-witness');
    appendFileSync(this.witness, '');
  }

  async start() {
    const client = this.rig.connect('direct');
    for (const [index, { seconds, ...fields }] of SCHEDULES.entries()) {
      const commands = [shell(`echo \${JOB_TAG%-*} >> ${this.witness}; sleep ${seconds}`)];
      this.#ids.push((await client.api('PUT', PATH, { name: `schedule-${index}`, commands, ...fields })).id);
    }
    client.close();
  }

  /** Each must have come through the faults, and succeed once more before it is paused. */
  async stop() {
    const [client, since] = [this.rig.connect('direct'), Date.now() / 1000];
    for (const id of this.#ids) {
      await this.findings.eventually('recovery', async () => {
        const schedule = await client.api('GET', PATH + id);
        return (
          !(schedule.last_success >= Math.floor(since)) &&
          `A schedule has stopped: ${JSON.stringify(schedule)}`
        );
      });
      await this.findings.eventually('one end', async () => {
        const { state, name } = await client.api('PATCH', PATH + id, { enabled: false });
        return state !== 'paused' && `${name} is ${state}`;
      });
    }
    client.close();
  }

  /** No due time has two jobs, and no job started twice or without being stored. */
  async check(client) {
    const jobs = (await readPages(client, '/api/jobs/', 'jobs')).filter(
      ({ kind }) => kind === 'job_schedule',
    );
    for (const [run, count] of tally(
      jobs.map(({ process_id, metadata }) => `${process_id} at ${metadata.due_at}`),
    ))
      this.findings.expect(count === 1, 'no due time twice', `${run} has ${count} jobs`);
    const stored = new Set(jobs.map(({ id }) => String(id)));
    for (const [id, count] of tally(readFileSync(this.witness, 'utf8').split('\n').slice(0, -1))) {
      this.findings.expect(count === 1, 'no job twice', `The scheduled job ${id} started ${count} times`);
      this.findings.expect(
        stored.has(id),
        'writes are kept',
        `The scheduled job ${id} ran, and is not stored`,
      );
    }
    return { 'scheduled jobs': jobs.length };
  }
}
