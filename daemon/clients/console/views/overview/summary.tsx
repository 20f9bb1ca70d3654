import type { ComponentChildren, VNode } from 'preact';
import { formatBytes } from '../../../../common/human.js';
import type { MachineState } from '../../data/models.js';
import { useModels, useQuery } from '../../data/hooks.js';
import { useIsFleet } from '../../data/hosts.js';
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

/** The last state of a host, and whether that host still reports. */
export interface HostReading {
  readonly state: MachineState;
  readonly isCurrent: boolean;
}

function PoolsTile({ hosts }: { hosts: readonly HostReading[] }): VNode {
  const isKnown = ({ state, isCurrent }: HostReading): boolean => isCurrent && state.zfs !== 'unresponsive';
  const pools = hosts.filter(isKnown).flatMap(({ state }) => state.pools);
  const counts = {
    missing: hosts.flatMap(({ state }) => state.missing_pools).filter(({ removable }) => !removable).length,
    unhealthy: pools.filter(({ priority }) => priority > 0).length,
    unknown: hosts.filter((host) => !isKnown(host)).flatMap(({ state }) => state.pools).length,
  };
  const total = pools.length + counts.missing + counts.unknown;
  const isHung = hosts.some(({ state }) => state.zfs === 'unresponsive');
  if (total === 0 && isHung)
    return <Tile label="Pools" tone="bad" value="Unknown" note="ZFS does not answer" />;
  if (total === 0) return <Tile label="Pools" tone="plain" value="None" note="No ZFS pool was found" />;

  const [worst, ...others] = Object.entries(counts).filter(([, amount]) => amount > 0);
  const free = pools.reduce((sum, pool) => sum + (pool.available_bytes ?? pool.free_bytes ?? 0), 0);
  const priority = Math.max(Math.sign(counts.unknown), ...pools.map((pool) => pool.priority));
  const notes = others.map(([word, amount]) => `${amount} ${word}`);
  return (
    <Tile
      label="Pools"
      tone={counts.missing > 0 || isHung ? 'bad' : toneOfPriority(priority)}
      value={worst ? `${worst[1]} of ${total} ${worst[0]}` : `${total} healthy`}
      note={[...notes, ...(pools.length > 0 ? [`${formatBytes(free)} free`] : [])].join(', ')}
    />
  );
}

function AlertsTile(): VNode {
  const { data: alerts } = useModels('PersistentAlert');
  const { data: channels } = useQuery('/api/options/notify_channels/', { everySeconds: 60 });
  const [worst] = bySeverity(alerts ?? []);
  const tile = { label: 'Alerts', href: '#/alerts' };
  if (alerts && worst)
    return (
      <Tile
        {...tile}
        tone={toneOfAlerts(alerts)}
        value={count(alerts.length, 'alert')}
        note={worst.message}
      />
    );
  if (!alerts || !channels) return <Tile {...tile} tone="plain" value="…" note="" />;
  if (Object.values(channels).some(({ min_severity }) => min_severity !== null))
    return <Tile {...tile} tone="good" value="All clear" note="Nothing needs attention" />;
  return (
    <Tile
      {...tile}
      href="#/settings/channels"
      tone="warn"
      value="No channel"
      note="No alerts now, but nobody would be told of one"
    />
  );
}

function JobsTile(): VNode {
  const { data } = useQuery(`/api/jobs/?state=running&limit=${MAX_COUNTED_JOBS}`, { staleOn: ['Job'] });
  const isFleet = useIsFleet();
  const names = data?.jobs.map((job) => job.process_id) ?? [];
  return (
    <Tile
      label="Jobs"
      href={isFleet ? '#/jobs?status=running&hosts=all' : '#/jobs'}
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

export function Summary({ hosts }: { hosts: readonly HostReading[] }): VNode {
  return (
    <div class="tiles">
      <PoolsTile hosts={hosts} />
      <AlertsTile />
      <JobsTile />
      <SnapshotsTile />
    </div>
  );
}
