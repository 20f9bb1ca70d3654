// What subscribers saw, against the journal as it stands in the database.
import { clusterSocket } from '../../../dist/platform/store/cluster/layout.js';
import { connect } from '../../../dist/platform/store/connect.js';
import { tally } from './tally.js';

/** Waits for the last job and log line, and reads the journal by SQL: the daemon's own replay is on trial. */
export async function readJournal(rig, lastDataset, findings) {
  const sql = connect({ path: clusterSocket(rig.daemon.stateDir) });
  await findings.eventually('one end', async () => {
    const [{ count }] = await sql`select count(*) from jobs where state <> 'finished'`;
    return count > 0 && `${count} jobs never finish`;
  });
  await findings.eventually('every event once', async () => {
    const [last] =
      await sql`select data from events where topic = 'life-preserver' order by seq desc limit 1`;
    return !last?.data.includes(`"${lastDataset}"`) && `The line about ${lastDataset} is not journaled`;
  });
  const journal = await sql`
    select seq, topic, (job ->> 'id')::bigint as "jobId", job ->> 'state' as state, dataset, "storedAt"
    from (select seq, topic, extract(epoch from created_at)::float8 as "storedAt",
      data::json -> 'job' as job, data::json ->> 'dataset' as dataset from events) parsed
    order by seq`;
  await sql.end();
  const gap = journal.findIndex(({ seq }, index) => seq !== index + 1);
  findings.expect(gap === -1, 'every event once', `The journal lacks ${gap + 1}`);
  return journal;
}

export function checkStreams(readers, journal, findings) {
  for (const { name, topic, since, seqs, unnumbered } of readers.all) {
    const seen = seqs.filter((seq) => seq <= journal.at(-1).seq);
    const got = new Set(seen);
    // A log line that went out while the database was down is not sent again on the same connection.
    const isDue = ({ seq, dataset }) => got.has(seq) || !unnumbered.has(dataset);
    const due = journal.filter((event) => event.topic === topic && event.seq > since && isDue(event));
    const longer = due.length > seen.length ? due : seen;
    const at = longer.findIndex((_, index) => seen[index] !== due[index]?.seq);
    findings.expect(at === -1, 'every event once', `${name} got ${seen[at]} where ${due[at]?.seq} was due`);
  }
}

export function checkLogLines(datasets, journal, findings) {
  const copies = tally(
    journal.filter(({ topic }) => topic === 'life-preserver').map(({ dataset }) => dataset),
  );
  for (const dataset of datasets) {
    const count = copies.get(dataset) ?? 0;
    findings.expect(count === 1, 'every event once', `The line about ${dataset} became ${count} events`);
  }
}
