import type { VNode } from 'preact';
import { formatBytes } from '../../../../common/human.js';
import { useQuery, useSession } from '../../data/hooks.js';
import type { Disk, SelfTestSchedule } from '../../data/models.js';
import { Button } from '../../ui/button.js';
import { openDialog } from '../../ui/dialog.js';
import { FormDialog } from '../../ui/form.js';
import { Card } from '../../ui/layout.js';
import { Badge, Empty, Notice, type Tone, When } from '../../ui/status.js';
import { type Column, Table } from '../../ui/table.js';
import { capitalized } from '../../ui/text.js';
import { Age } from '../../ui/time.js';
import { describeFrequency, FrequencyField, frequencyOf } from '../snapshots/frequency.js';
import { diskHref, POOL_EVENTS, poolHref } from './links.js';

const TONES: Readonly<Record<Disk['health'], Tone>> = {
  healthy: 'good',
  warning: 'warn',
  failing: 'bad',
  unknown: 'plain',
};
const OFFERED = { short: ['daily@02', 'weekly@06@02', 'manual'], long: ['monthly@15@02', 'manual'] };

export function DiskHealth({ disk }: { disk: Disk }): VNode {
  const { health, missing_since, smart_state, smart, queued_self_test: queued, pools } = disk;
  if (missing_since !== null) return <Badge tone={pools.length > 0 ? 'bad' : 'plain'}>Missing</Badge>;
  const notes = [
    smart_state === 'asleep' && 'asleep',
    typeof smart?.self_test_percent === 'number' && `self-test ${smart.self_test_percent}% done`,
    queued && `${queued} self-test waiting`,
  ];
  return (
    <>
      <Badge tone={TONES[health]}>{capitalized(health)}</Badge>{' '}
      <small>{notes.filter(Boolean).join(', ')}</small>
    </>
  );
}

export function Places({ disk: { pools } }: { disk: Disk }): VNode {
  if (pools.length === 0) return <span class="muted">None</span>;
  return (
    <>
      {pools.map(({ pool, role, state }) => (
        <div>
          <a href={poolHref(pool)}>{pool}</a> <small>{state === 'ONLINE' ? role : `${role}, ${state}`}</small>
        </div>
      ))}
    </>
  );
}

const COLUMNS: readonly Column<Disk>[] = [
  {
    title: 'Disk',
    kind: 'main',
    cell: ({ id, serial, model }) => [
      <a class="underlined" href={diskHref(id)}>
        {serial || id}
      </a>,
      ' ',
      <small>{model}</small>,
    ],
  },
  {
    title: 'Device',
    cell: ({ path, slot, missing_since }) => [
      missing_since === null ? path : '–',
      ' ',
      slot && <small>slot {slot}</small>,
    ],
  },
  { title: 'Pool', cell: (disk) => <Places disk={disk} /> },
  { title: 'Health', cell: (disk) => <DiskHealth disk={disk} /> },
  {
    title: 'Temperature',
    kind: 'number',
    cell: ({ temperature }) => (temperature === null ? '–' : `${temperature} °C`),
  },
  { title: 'Size', kind: 'number', cell: ({ size_bytes }) => formatBytes(size_bytes) },
];

function SelfTestSchedules(): VNode {
  const { client, can } = useSession();
  const loaded = useQuery('/api/self_test_schedules/', { everySeconds: 60 });
  const edit = ({ kind, frequency }: SelfTestSchedule): void =>
    openDialog(
      <FormDialog
        title={`${capitalized(kind)} self-tests`}
        submit="Save"
        onSubmit={(entries) =>
          client
            .api('PATCH', `/api/self_test_schedules/${kind}`, { frequency: frequencyOf(entries) })
            .then(loaded.refresh)
        }
      >
        <FrequencyField value={frequency} offered={OFFERED[kind]} />
      </FormDialog>,
    );
  return (
    <Card title="Self-tests">
      <p class="muted">
        A short test takes minutes, and a long one reads the whole disk. A sleeping disk gets its test once it
        is awake.
      </p>
      <When loaded={loaded}>
        {({ short, long }) => (
          <Table
            label="Self-test schedules"
            rows={[short, long]}
            keyOf={({ kind }) => kind}
            columns={[
              { title: 'Test', kind: 'main', cell: ({ kind }) => capitalized(kind) },
              { title: 'When', cell: ({ frequency }) => describeFrequency(frequency) },
              { title: 'Last', cell: ({ last_run }) => <Age time={last_run} /> },
              { title: 'Next', cell: ({ next_run }) => <Age time={next_run} /> },
              can('admin') && {
                title: 'Actions',
                kind: 'actions',
                cell: (each) => (
                  <Button
                    look="quiet"
                    icon="edit"
                    label={`Schedule ${each.kind} self-tests`}
                    onClick={() => edit(each)}
                  />
                ),
              },
            ]}
          />
        )}
      </When>
    </Card>
  );
}

function DiskTable({ disks }: { disks: readonly Disk[] }): VNode {
  const errors = new Set(
    disks.filter(({ missing_since }) => missing_since === null).map(({ smart_error }) => smart_error),
  );
  const [commonError] = errors.size === 1 ? errors : [];
  return (
    <>
      {commonError && <Notice tone="warn">The health of the disks is unknown: {commonError}</Notice>}
      <Table
        label="Disks"
        rows={disks}
        keyOf={({ id }) => id}
        columns={COLUMNS}
        empty={
          <Empty icon="storage" title="No disks">
            This host lists none, or <code>WATCH_DISKS</code> is off.
          </Empty>
        }
      />
    </>
  );
}

export function Disks(): VNode {
  const loaded = useQuery('/api/disks/', { staleOn: [...POOL_EVENTS, 'PersistentAlert'], everySeconds: 10 });
  return (
    <>
      <Card title="Disks">
        <When loaded={loaded}>{(disks) => <DiskTable disks={Object.values(disks)} />}</When>
      </Card>
      <SelfTestSchedules />
    </>
  );
}
