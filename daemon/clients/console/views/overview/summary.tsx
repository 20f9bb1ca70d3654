import type { ComponentChildren, VNode } from 'preact';
import { formatBytes } from '../../../../common/human.js';
import type { Pool } from '../../data/models.js';
import { useModels, useQuery } from '../../data/hooks.js';
import type { Job } from '../../data/models.js';
import type { Tone } from '../../ui/status.js';
import { count } from '../../ui/text.js';
import { Age } from '../../ui/time.js';
import { bySeverity, toneOfAlerts } from '../alerts/severity.js';
import { toneOfPriority } from './pool.js';

const MAX_COUNTED_JOBS = 100;

interface TileProps {
  readonly label: string;
  readonly href?: string;
  readonly tone: Tone;
  readonly value: ComponentChildren;
  readonly note: ComponentChildren;
}

function Tile({ label, href, tone, value, note }: TileProps): VNode {
  const parts = [<span>{label}</span>, <strong>{value}</strong>, <small>{note}</small>];
  return href === undefined ? (
    <div class={`tile ${tone}`}>{parts}</div>
  ) : (
    <a class={`tile ${tone}`} href={href}>
      {parts}
    </a>
  );
}

function PoolsTile({ pools }: { pools: readonly Pool[] }): VNode {
  if (pools.length === 0)
    return <Tile label="Pools" tone="plain" value="None" note="No ZFS pool was found" />;
  const unhealthy = pools.filter(({ priority }) => priority > 0).length;
  const free = pools.reduce((sum, pool) => sum + (pool.free_bytes ?? 0), 0);
  return (
    <Tile
      label="Pools"
      tone={toneOfPriority(Math.max(...pools.map(({ priority }) => priority)))}
      value={unhealthy > 0 ? `${unhealthy} of ${pools.length} unhealthy` : `${pools.length} healthy`}
      note={`${formatBytes(free)} free`}
    />
  );
}

function AlertsTile(): VNode {
  const { data: alerts } = useModels('PersistentAlert');
  const [worst] = bySeverity(alerts ?? []);
  return (
    <Tile
      label="Alerts"
      href="#/alerts"
      tone={alerts ? toneOfAlerts(alerts) : 'plain'}
      value={alerts ? (worst ? count(alerts.length, 'alert') : 'All clear') : '…'}
      note={alerts && (worst?.message ?? 'Nothing needs attention')}
    />
  );
}

function JobsTile(): VNode {
  const { data } = useQuery(`/api/jobs/?state=running&limit=${MAX_COUNTED_JOBS}`, { staleOn: ['Job'] });
  const names = data?.jobs.map((job) => job.process_id) ?? [];
  return (
    <Tile
      label="Jobs"
      href="#/jobs"
      tone={names.length > 0 ? 'busy' : 'plain'}
      value={data ? `${names.length}${data.next === null ? '' : '+'} running` : '…'}
      note={data && (names.join(', ') || 'Nothing is running')}
    />
  );
}

function SnapshotsTile(): VNode {
  const { data: schedules } = useModels('SnapshotSchedule');
  const { data: replications = [] } = useModels('ReplicationTask');
  const tile = { label: 'Last snapshot', href: '#/snapshots' };
  if (!schedules?.length)
    return (
      <Tile
        {...tile}
        tone="plain"
        value={schedules ? 'No schedule' : '…'}
        note={schedules && 'None are taken by the clock'}
      />
    );
  const failing = [...schedules, ...replications].filter((task) => task.enabled && task.last_error !== null);
  const newest = Math.max(...schedules.map((schedule) => schedule.last_success ?? 0));
  return (
    <Tile
      {...tile}
      tone={failing.length > 0 ? 'bad' : newest > 0 ? 'good' : 'plain'}
      value={newest > 0 ? <Age time={newest} /> : 'Not yet'}
      note={
        failing.length > 0 ? `${count(failing.length, 'task')} failing` : count(schedules.length, 'schedule')
      }
    />
  );
}

export function Summary({ pools }: { pools: readonly Pool[] }): VNode {
  return (
    <div class="tiles">
      <PoolsTile pools={pools} />
      <AlertsTile />
      <JobsTile />
      <SnapshotsTile />
    </div>
  );
}
