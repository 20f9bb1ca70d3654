import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';
import { useQuery } from '../../data/hooks.js';
import { Card } from '../../ui/layout.js';
import { When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { Age } from '../../ui/time.js';
import { JobBadge, RunTime } from '../jobs/job-state.js';
import { Output } from '../jobs/output.js';

/** Past updates, with the output of one that has run while the page was open. A new `version` reads them anew. */
export function UpdateHistory({ version }: { version: string }): VNode {
  const history = useQuery(`updates ${version}`, {
    keepsLast: true,
    read: (client) => client.api('GET', '/api/updates/history'),
  });
  const newest = history.data?.jobs[0];
  /** The newest that had finished when the page opened. */
  const oldId = useRef<number | undefined>(undefined);
  if (history.data) oldId.current ??= newest?.state === 'finished' ? newest.id : 0;
  return (
    <>
      {newest && newest.id !== oldId.current && <Output key={newest.id} job={newest} />}
      <Card title="Past updates">
        <When loaded={history}>
          {({ jobs }) => (
            <Table
              label="Past updates"
              rows={jobs}
              keyOf={({ id }) => id}
              empty={<p class="muted">None has been installed through Deckhand.</p>}
              columns={[
                { title: 'Job', kind: 'main', cell: ({ id }) => <a href={`#/jobs/${id}`}>Job {id}</a> },
                { title: 'State', cell: (job) => <JobBadge job={job} /> },
                { title: 'Started', cell: (job) => <Age time={job.created_at} /> },
                { title: 'By', cell: ({ username }) => username },
                { title: 'Took', kind: 'number', cell: (job) => <RunTime job={job} /> },
              ]}
            />
          )}
        </When>
      </Card>
    </>
  );
}
