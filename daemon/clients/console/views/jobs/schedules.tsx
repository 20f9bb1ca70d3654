import type { VNode } from 'preact';
import { useCell } from '../../data/cell.js';
import { useQuery, useSession } from '../../data/hooks.js';
import type { JobSchedule } from '../../data/models.js';
import { route, setQuery } from '../../data/route.js';
import { Button } from '../../ui/button.js';
import { openDialog } from '../../ui/dialog.js';
import { SearchBox } from '../../ui/fields.js';
import { Card } from '../../ui/layout.js';
import { NewButton } from '../../ui/model-actions.js';
import { Empty, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { Age } from '../../ui/time.js';
import { describeFrequency } from '../snapshots/frequency.js';
import { ImportCrontab } from './import-crontab.js';
import { ScheduleEditor, scriptOf } from './schedule-editor.js';
import { NextRun, ScheduleBadge, ScheduleControls } from './schedule-state.js';

const SHOWN_CHARACTERS = 200;

function ScheduleTable({ schedules }: { schedules: readonly JobSchedule[] }): VNode {
  const { can } = useSession();
  return (
    <Table
      label="Job schedules"
      rows={schedules}
      keyOf={({ id }) => id}
      empty={<Empty icon="jobs" title="No schedule matches" />}
      columns={[
        {
          title: 'Schedule',
          kind: 'main',
          cell: ({ id, name, commands }) => (
            <>
              <div>
                <a href={`#/jobs/schedules/${id}`}>{name}</a>
              </div>
              <code class="excerpt">
                {(scriptOf(commands) ?? commands.join(' && '))
                  .slice(0, SHOWN_CHARACTERS)
                  .replaceAll('\n', ' ↵ ')}
              </code>
            </>
          ),
        },
        { title: 'When', cell: ({ frequency }) => describeFrequency(frequency) },
        { title: 'Status', cell: (schedule) => <ScheduleBadge schedule={schedule} /> },
        { title: 'Last run', kind: 'number', cell: ({ last_run }) => <Age time={last_run} /> },
        { title: 'Next run', kind: 'number', cell: (schedule) => <NextRun schedule={schedule} /> },
        can('admin') && {
          title: 'Actions',
          kind: 'actions',
          cell: (schedule) => <ScheduleControls schedule={schedule} />,
        },
      ]}
    />
  );
}

export function Schedules(): VNode {
  const { can } = useSession();
  const { search = '' } = useCell(route).query;
  const loaded = useQuery(`/api/job_schedules/?machine_id=${useSession().machineId}`, {
    staleOn: ['JobSchedule'],
    isShared: true,
  });
  const matches = ({ name, commands }: JobSchedule): boolean =>
    [name, ...commands].join('\n').toLowerCase().includes(search.toLowerCase());
  const actions = can('admin') && (
    <>
      <Button icon="upload" onClick={() => openDialog(<ImportCrontab />)}>
        Import a crontab
      </Button>
      <NewButton dialog={<ScheduleEditor />}>New schedule</NewButton>
    </>
  );
  return (
    <Card title="Job schedules" actions={actions}>
      <When loaded={loaded}>
        {(byId) =>
          Object.keys(byId).length === 0 ? (
            <Empty icon="jobs" title="No schedules yet">
              A schedule does what a line of a crontab does, keeps each run's output, and raises an alert when
              a run fails or does not happen.
            </Empty>
          ) : (
            <>
              <div class="filters">
                <SearchBox
                  label="Search schedules"
                  value={search}
                  onChange={(text) => setQuery({ search: text })}
                />
              </div>
              <ScheduleTable
                schedules={Object.values(byId)
                  .filter(matches)
                  .sort((a, b) => a.name.localeCompare(b.name))}
              />
            </>
          )
        }
      </When>
    </Card>
  );
}
