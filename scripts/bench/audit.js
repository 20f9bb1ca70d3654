// Times a page of the audit trail and of the activity timeline, with and without filters, at two lengths of the trail.
// There is a job for every ten entries.
// Usage: node scripts/bench/audit.js
import { Agent } from 'node:https';
import { startDeckhand } from './support/brokers.js';
import { against, median } from './support/figures.js';

const LENGTHS = [10_000, 1_000_000];
const ROUNDS = 21;
/** Entries are 20 s apart from this time on, so a million cover eight months. */
const START = Date.parse('2020-01-01T00:00Z') / 1000;

/** Only the oldest 300 entries are of `former` or refused, which is the worst case for a walk from the newest. */
const QUERIES = [
  '/api/audit/',
  '/api/audit/?before=5000',
  '/api/audit/?username=former',
  '/api/audit/?username=user3',
  '/api/audit/?outcome=refused',
  '/api/audit/?action=POST+/api/things/7',
  '/api/audit/?kind=login',
  '/api/audit/?from=2020-01-02&to=2020-01-02',
  '/api/audit/?search=nowhere',
  '/api/audit/?username=former&outcome=refused&search=tank',
  '/api/activity/',
  '/api/activity/?to=2020-01-02',
  '/api/activity/?kind=change&search=nowhere',
];

const agent = new Agent({ keepAlive: true });

async function fill({ sql }, length) {
  await sql`
    insert into audit_entries
      (ref, at, machine_id, host, kind, username, key, address, action, summary, object, outcome, old, new, share, size)
    select gen_random_uuid(), to_timestamp(${START}::float8 + n * 20), 1, 'nas',
      case when n % 100 = 0 then 'login' else 'change' end, case when n <= 300 then 'former' else 'user' || n % 8 end,
      'key:' || n % 8, '192.0.2.' || n % 200, 'POST /api/things/' || n % 40, 'Edit one snapshot schedule',
      'tank/set' || n, case when n <= 300 then 'refused' else 'succeeded' end,
      '{"retention":{"last":30}}', '{"retention":{"last":9}}', 'admin', 600
    from generate_series(1, ${length}::int) n`;
  // Of another machine, whose jobs this daemon does not prune.
  const [{ id }] = await sql`insert into machines (name) values ('other') returning id`;
  await sql`
    insert into jobs (machine_id, process_id, commands, username, state, outcome, spool_id, created_at, finished_at)
    select ${id}, 'backup', '{true}', 'ci', 'finished', 'succeeded', '', at, at
    from generate_series(1, ${length / 10}::int) n, to_timestamp(${START}::float8 + n * 200) as at`;
  await sql`analyze`;
}

async function timeRequest(daemon, path) {
  const started = performance.now();
  const { status, text } = await daemon.http('GET', path, { agent });
  if (status !== 200) throw new Error(`${path} answered ${status}: ${text}`);
  return performance.now() - started;
}

// Two daemons are asked in turns, so that whatever else the machine does slows both alike.
const rigs = await Promise.all(LENGTHS.map(() => startDeckhand('auto')));
try {
  await Promise.all(rigs.map(({ daemon }, index) => fill(daemon, LENGTHS[index])));
  const [{ bytes }] = await rigs[1].daemon.sql`select pg_total_relation_size('audit_entries') as bytes`;
  console.log(
    `Milliseconds for a page at ${LENGTHS.join(' and ')} entries, of ${Math.round(bytes / LENGTHS[1])} bytes each:`,
  );
  for (const path of QUERIES) {
    const times = rigs.map(() => []);
    for (let round = 0; round < ROUNDS; round++)
      for (const [index, { daemon }] of rigs.entries()) times[index].push(await timeRequest(daemon, path));
    const [short, long] = times.map(median);
    const verdict = against('at most 1.5 times, and 3 ms', long <= 1.5 * short + 3);
    console.log(`${short.toFixed(1).padStart(6)} ${long.toFixed(1).padStart(6)}  ${path} ${verdict}`);
  }
} finally {
  agent.destroy();
  await Promise.all(rigs.map(({ stop }) => stop()));
}
