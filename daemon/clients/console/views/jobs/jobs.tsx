import type { VNode } from 'preact';
import { useCell } from '../../data/cell.js';
import { useQuery, useSession } from '../../data/hooks.js';
import { useHosts, useIsFleet } from '../../data/hosts.js';
import type { Job } from '../../data/models.js';
import { withQuery } from '../../data/query-string.js';
import { route } from '../../data/route.js';
import { Button } from '../../ui/button.js';
import { Picker, SearchBox } from '../../ui/fields.js';
import { Card, Pager, TabbedPage } from '../../ui/layout.js';
import { NewButton } from '../../ui/model-actions.js';
import { Empty, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { Age } from '../../ui/time.js';
import { DayFilters, narrow } from '../day-filters.js';
import { CheckPage, Checks } from './checks.js';
import { JobPage } from './job.js';
import { JobBadge, RunTime, STATUSES } from './job-state.js';
import { SchedulePage } from './schedule.js';
import { Schedules } from './schedules.js';
import { StartJob } from './start-job.js';

const PAGE_SIZE = 50;
const SHOWN_CHARACTERS = 300;

function gistOf({ kind, metadata, commands }: Job): string {
  if (kind === 'replication') return `Replication of ${String(metadata.dataset)}`;
  return commands.join(' && ').slice(0, SHOWN_CHARACTERS);
}

function Filters(): VNode {
  const { query } = useCell(route);
  const isFleet = useIsFleet();
  const statuses = Object.entries(STATUSES).map(([value, { label }]) => [value, label] as const);
  return (
    <div class="filters">
      <SearchBox label="Search jobs" value={query.search} onChange={(search) => narrow({ search })} />
      <Picker
        label="Status"
        value={query.status}
        choices={[['', 'Any status'], ...statuses]}
        onChange={(status) => narrow({ status })}
      />
      {isFleet && (
        <Picker
          label="Jobs of"
          value={query.hosts}
          choices={[
            ['', 'This host'],
            ['all', 'All hosts'],
          ]}
          onChange={(hosts) => narrow({ hosts })}
        />
      )}
      <DayFilters />
      {query.process_id && (
        <Button icon="close" onClick={() => narrow({ process_id: '' })}>
          Only {query.process_id}
        </Button>
      )}
    </div>
  );
}

function JobTable({ jobs, empty }: { jobs: readonly Job[]; empty: VNode }): VNode {
  const hosts = useHosts();
  const isOfAll = useCell(route).query.hosts === 'all';
  return (
    <Table
      label="Jobs"
      rows={jobs}
      keyOf={({ id }) => id}
      empty={empty}
      columns={[
        {
          title: 'Job',
          kind: 'main',
          cell: (job) => (
            <>
              <div>
                <a href={`#/jobs/${job.id}`}>{job.process_id}</a>
              </div>
              <code class="excerpt">{gistOf(job)}</code>
            </>
          ),
        },
        { title: 'Status', cell: (job) => <JobBadge job={job} /> },
        isOfAll && {
          title: 'Host',
          cell: (job) => hosts.find(({ id }) => id === job.machine_id)?.name,
        },
        { title: 'User', cell: ({ username }) => username },
        { title: 'Submitted', kind: 'number', cell: (job) => <Age time={job.created_at} /> },
        { title: 'Run time', kind: 'number', cell: (job) => <RunTime job={job} /> },
      ]}
    />
  );
}

function JobList(): VNode {
  const { can, machineId } = useSession();
  const { search, status, from, to, process_id, before, hosts } = useCell(route).query;
  const statusField = status === 'running' || status === 'pending' ? 'state' : 'outcome';
  const filter = { search, [statusField]: status, from, to, process_id, before };
  const machine_id = hosts === 'all' ? undefined : machineId;
  const page = useQuery(withQuery('/api/jobs/', { ...filter, machine_id, limit: PAGE_SIZE }), {
    staleOn: ['Job'],
    keepsLast: true,
    isShared: true,
  });
  const empty = Object.values(filter).some(Boolean) ? (
    <Empty icon="jobs" title="No job matches">
      Try fewer words, another status or a longer period.
    </Empty>
  ) : (
    <Empty icon="jobs" title="No jobs yet">
      A job is a chain of commands that goes on when you leave, and keeps its output.{' '}
      {can('admin') ? 'Start one above, or with' : 'An admin starts one here, or with'}{' '}
      <code>deckhand run</code>.
    </Empty>
  );
  return (
    <Card title="History" actions={can('admin') && <NewButton dialog={<StartJob />}>Start a job</NewButton>}>
      <Filters />
      <When loaded={page}>
        {({ jobs, next }) => (
          <>
            <JobTable jobs={jobs} empty={empty} />
            <Pager next={next} />
          </>
        )}
      </When>
    </Card>
  );
}

export function Jobs(): VNode {
  const [, tab, item] = useCell(route).path;
  const id = Number(item ?? tab);
  if (id > 0 && tab === 'schedules') return <SchedulePage key={id} id={id} />;
  if (id > 0 && tab === 'checks') return <CheckPage key={id} id={id} />;
  if (id > 0) return <JobPage key={id} id={id} />;
  return (
    <TabbedPage
      title="Jobs"
      tabs={[
        { name: 'history', label: 'History', View: JobList },
        { name: 'schedules', label: 'Schedules', View: Schedules },
        { name: 'checks', label: 'Checks', View: Checks },
      ]}
    />
  );
}
