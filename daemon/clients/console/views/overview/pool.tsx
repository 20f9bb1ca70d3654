import type { VNode } from 'preact';
import { formatBytes, formatDuration } from '../../../../common/human.js';
import type { Pool, PoolDevice } from '../../data/models.js';
import { Badge, Meter, Notice, type Tone } from '../../ui/status.js';
import { capitalized, count } from '../../ui/text.js';
import { Age } from '../../ui/time.js';
import { poolHref } from '../storage/links.js';

export function toneOfPriority(priority: number): Tone {
  if (priority >= 9) return 'bad';
  return priority > 0 ? 'warn' : 'good';
}

export function toneOfState(state: string): Tone {
  return ['ONLINE', 'AVAIL', 'INUSE'].includes(state) ? 'good' : 'bad';
}

export function errorsOf(device: PoolDevice): string[] {
  return Object.entries({
    'read error': device.read_errors,
    'write error': device.write_errors,
    'checksum error': device.checksum_errors,
  }).flatMap(([noun, amount]) => (amount > 0 ? count(amount, noun) : []));
}

function Device({ device }: { device: PoolDevice }): VNode {
  const { name, depth, role, state, note } = device;
  const errors = errorsOf(device);
  const remarks = [role === 'data' ? '' : role, ...errors, note].filter(Boolean).join(', ');
  const tone = errors.length > 0 && state === 'ONLINE' ? 'warn' : toneOfState(state);
  return (
    <li style={{ marginLeft: `${depth}rem` }}>
      <span>
        <code>{name}</code> {remarks && <small>{remarks}</small>}
      </span>
      <span class={`state ${tone}`}>{state}</span>
    </li>
  );
}

/** The scrub or resilver under way, and how long ago the last whole scrub was. */
export function Scan({ pool: { scan, last_scrub: scrub } }: { pool: Pool }): VNode {
  const kind = scan?.kind.replace('_', ' ') ?? '';
  const isWholeScrub = scan?.kind === 'scrub' && scan.state === 'finished';
  const percent = scan?.percent_done ?? null;
  return (
    <>
      {scan && !isWholeScrub && (
        <small title={scan.text}>
          {capitalized(kind)} {scan.state} {scan.ended_at !== null && <Age time={scan.ended_at} />}
          {percent !== null && `(${Math.floor(percent)}%)`}
          {scan.seconds_left !== null && `, ${formatDuration(scan.seconds_left)} left`}
        </small>
      )}
      {percent !== null && <Meter isProgress label={`Progress of the ${kind}`} percent={percent} />}
      {scrub ? (
        <small title={scrub.text}>
          Scrub finished <Age time={scrub.ended_at} />
          {scrub.repaired_bytes > 0 && `, repaired ${formatBytes(scrub.repaired_bytes)}`}
          {scrub.errors > 0 && `, ${count(scrub.errors, 'error')}`}
        </small>
      ) : (
        <small>{scan ? 'No whole scrub on record' : 'Never scrubbed'}</small>
      )}
    </>
  );
}

export function Capacity({ pool }: { pool: Pool }): VNode | null {
  const { name, size_bytes: size, allocated_bytes: used, used_percent: percent } = pool;
  if (size === null || used === null || percent === null) return null;
  return (
    <>
      <Meter label={`Capacity of ${name}`} percent={percent} />
      <p class="split">
        <span>
          <strong>{percent}%</strong> · {formatBytes(used)} on {formatBytes(size)} of disks
        </span>
        <span class="muted">{formatBytes(pool.available_bytes ?? pool.free_bytes ?? 0)} free</span>
      </p>
    </>
  );
}

/** `isStale` is for a last reading, which says nothing of the pool now. */
export function Health({ pool: { health, priority }, isStale }: { pool: Pool; isStale: boolean }): VNode {
  if (isStale) return <Badge tone="warn">Unknown, was {health}</Badge>;
  return <Badge tone={toneOfPriority(priority)}>{health}</Badge>;
}

export function PoolPanel({
  pool,
  isReachable,
  isStale,
}: {
  pool: Pool;
  isReachable: boolean;
  isStale: boolean;
}): VNode {
  const { name } = pool;
  return (
    <section class="pool" aria-label={`Pool ${name}`}>
      <header>
        <h4>
          {isReachable ? <a href={poolHref(name)}>{name}</a> : name}{' '}
          {pool.read_only && <small>read-only</small>}
        </h4>
        <Health pool={pool} isStale={isStale} />
      </header>
      <Capacity pool={pool} />
      <ul class="devices">
        {pool.devices.map((device) => (
          <Device device={device} />
        ))}
      </ul>
      {pool.data_errors > 0 && <Notice tone="bad">{count(pool.data_errors, 'data error')}</Notice>}
      <Scan pool={pool} />
      {pool.explanation && (
        <details>
          <summary>What ZFS advises</summary>
          <p>{pool.explanation}</p>
          <p>{pool.advice}</p>
        </details>
      )}
    </section>
  );
}
