import type { VNode } from 'preact';
import { useCell } from '../../data/cell.js';
import { useQuery, useSession } from '../../data/hooks.js';
import type { JobSchedule } from '../../data/models.js';
import { withQuery } from '../../data/query-string.js';
import { route } from '../../data/route.js';
import { Card, Facts, Page, Pager } from '../../ui/layout.js';
import { Empty, Notice, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { Age, formatTime } from '../../ui/time.js';
import { describeFrequency } from '../snapshots/frequency.js';
import { optionFacts } from './job-options.js';
import { OnOwnHost } from '../on-own-host.js';
import { JobBadge, RunTime } from './job-state.js';
import { MISSED_LABELS, OVERLAP_LABELS } from './schedule-editor.js';
import { NextRun, ScheduleBadge, ScheduleControls } from './schedule-state.js';

const PAGE_SIZE = 30;

function History({ id }: { id: number }): VNode {
  const { before } = useCell(route).query;
  const page = useQuery(withQuery('/api/jobs/', { schedule_id: id, before, limit: PAGE_SIZE }), {
    staleOn: ['Job'],
    keepsLast: true,
    isShared: true,
  });
  return (
    <Card title="History">
      <When loaded={page}>
        {({ jobs, next }) => (
          <>
            <Table
              label="History"
              rows={jobs}
              keyOf={(job) => job.id}
              empty={<Empty icon="jobs" title="No runs yet" />}
              columns={[
                {
                  title: 'Run',
                  kind: 'main',
                  cell: (job) => <a href={`#/jobs/${job.id}`}>{formatTime(job.created_at)}</a>,
                },
                { title: 'Status', cell: (job) => <JobBadge job={job} /> },
                { title: 'Started by', cell: (job) => job.username },
                { title: 'Run time', kind: 'number', cell: (job) => <RunTime job={job} /> },
              ]}
            />
            <Pager next={next} />
          </>
        )}
      </When>
    </Card>
  );
}

function Details({ schedule }: { schedule: JobSchedule }): VNode {
  const { can } = useSession();
  return (
    <Page title={schedule.name} actions={can('admin') && <ScheduleControls schedule={schedule} />}>
      {schedule.last_error !== null && (
        <Notice tone="bad">The last run could not start. {schedule.last_error}</Notice>
      )}
      <Card>
        <Facts
          facts={{
            Status: <ScheduleBadge schedule={schedule} />,
            When: describeFrequency(schedule.frequency),
            'Next run': <NextRun schedule={schedule} />,
            'Last success': <Age time={schedule.last_success} />,
            'Last skipped': schedule.last_skipped && <Age time={schedule.last_skipped} />,
            'If it is still running': OVERLAP_LABELS[schedule.overlap],
            'After downtime': MISSED_LABELS[schedule.missed],
            ...optionFacts(schedule),
          }}
        />
        <ol class="commands" aria-label="Commands">
          {schedule.commands.map((command) => (
            <li>
              <code>{command}</code>
            </li>
          ))}
        </ol>
      </Card>
      <History id={schedule.id} />
    </Page>
  );
}

export function SchedulePage({ id }: { id: number }): VNode {
  const schedule = useQuery(`/api/job_schedules/${id}`, { staleOn: ['JobSchedule'], isShared: true });
  return (
    <>
      <a class="back" href="#/jobs/schedules">
        ← All schedules
      </a>
      <When loaded={schedule}>
        {(data) => (
          <OnOwnHost of={data}>
            <Details schedule={data} />
          </OnOwnHost>
        )}
      </When>
    </>
  );
}
