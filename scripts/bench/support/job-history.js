// Reads a long history of jobs through /api/jobs/.
import { Agent } from 'node:https';
import { median } from './figures.js';

const PAGE_SIZE = 1000;
const REPEATS = 9;

/** Straight into the table, since running them would take many minutes. One in a thousand has failed. */
async function fillHistory({ sql }, count) {
  await sql`truncate jobs restart identity`;
  await sql`
    insert into jobs (machine_id, process_id, commands, username, state, outcome, steps, spool_id,
      created_at, started_at, finished_at)
    select (select min(id) from machines), 'backup-' || n, array['rsync -a /srv/site-' || n || ' /tank/backup'], 'admin',
      'finished', case when n % 1000 = 0 then 'failed' else 'succeeded' end,
      '[{"logStart": 0, "logEnd": 0, "exitCode": 0}]', '', at, at, at
    from generate_series(1, ${count}::int) as n, lateral (select now() - (${count}::int - n) * interval '1 minute') as t (at)`;
  await sql`analyze jobs`;
}

/** Seconds to page through all of `count` jobs, and median milliseconds for single pages of 100. */
export async function timeHistory(daemon, count) {
  await fillHistory(daemon, count);
  const agent = new Agent({ keepAlive: true });
  const list = async (query) => {
    const { status, body, text } = await daemon.http('GET', `/api/jobs/?${query}`, { agent });
    if (status !== 200) throw new Error(`?${query}: ${text}`);
    return body;
  };
  const timePage = async (query) => {
    const times = [];
    while (times.length < REPEATS) {
      const sent = performance.now();
      await list(query);
      times.push(performance.now() - sent);
    }
    return median(times);
  };

  const seen = new Set();
  const started = performance.now();
  for (let before = count + 1; before !== null;) {
    const { jobs, next } = await list(`limit=${PAGE_SIZE}&before=${before}`);
    for (const { id } of jobs) seen.add(id);
    before = next;
  }
  const seconds = (performance.now() - started) / 1000;
  if (seen.size !== count) throw new Error(`The pages held ${seen.size} of ${count} jobs`);
  const pageMs = {
    first: await timePage(''),
    last: await timePage('before=101'),
    failures: await timePage('outcome=failed'),
    'search without a match': await timePage('search=nowhere'),
  };
  agent.destroy();
  return { seconds, pageMs };
}
