import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { joinWords } from '../../dist/common/command-words.js';
import { listProcesses } from './processes.js';
import { until } from './wait.js';

let lastName = 0;

/** A command line that runs a shell script. */
export const shell = (script) => joinWords(['sh', '-c', script]);

/** A socket that follows the dispatcher, with shorthands for its jobs. Other options are those of `connect`. */
export async function jobClient(daemon, { since, ...options } = {}) {
  const socket = await daemon.connect(options);
  const { seq } = await socket.subscribe('dispatcher', since);
  const recordOf = (args) => args.process_details ?? args;
  const jobs = {
    socket,
    seq,
    call: (action, args) => socket.call('rpc/dispatcher', { action, ...args }),
    /** The `args` of a job's events so far. */
    eventsOf: (name) => socket.events('dispatcher').filter((args) => recordOf(args).process_id === name),
    /** The `args` of a job's next event that matches. */
    next: (name, matches) =>
      socket.event('dispatcher', (args) => recordOf(args).process_id === name && matches(args)),
    finished: (name) => jobs.next(name, ({ state }) => state === 'finished'),
    /** Resolves to the job's name. */
    async start(commands, name = `job-${++lastName}`) {
      await jobs.call('run', { [name]: commands });
      return name;
    },
    /** Resolves to the `args` of the job's `finished`. */
    run: async (commands, name) => jobs.finished(await jobs.start(commands, name)),
  };
  return jobs;
}

/** Holds a shell script at `gate.wait` until the test opens it. */
export function makeGate(daemon) {
  const path = join(daemon.folder, `gate-${++lastName}`);
  const visitors = () =>
    readFileSync(`${path}.pids`, { encoding: 'utf8', flag: 'a+' }).split('\n').slice(0, -1);
  return {
    wait: `echo $$ >> ${path}.pids; until [ -e ${path} ] || [ ! -d ${daemon.folder} ]; do sleep 0.05; done`,
    open: () => writeFileSync(path, ''),
    visitors,
    /** Resolves to the pid of the first script that came. */
    reached: async () => Number(await until(() => visitors()[0], 'a job to reach its gate')),
  };
}

export function runnerPid(daemon) {
  return listProcesses().find(({ command }) => command.includes(`runner/main.js ${daemon.stateDir}`))?.pid;
}

/** The states of a job's events in the journal, in order. */
export async function journalledStates(daemon, name) {
  const rows = await daemon.sql`
    select data::json #>> '{job,state}' as state from events
    where topic = 'dispatcher' and strpos(data, ${`"processId":"${name}"`}) > 0 order by seq`;
  return rows.map(({ state }) => state);
}

/** Resolves to the job under /api once it has finished, with its log as `output`. */
export async function finishedJob(api, id) {
  const job = await until(async () => {
    const { body } = await api.get(`/api/jobs/${id}`);
    return body.state === 'finished' && body;
  }, `job ${id} to finish`);
  return { ...job, output: (await api.get(`/api/jobs/${id}/log`)).text };
}

export async function runJob(api, fields) {
  const { status, body, text } = await api.post('/api/jobs/', fields);
  if (status !== 201) throw new Error(text);
  return finishedJob(api, body.id);
}
