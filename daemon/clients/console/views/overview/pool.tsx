import type { VNode } from 'preact';
import { formatBytes } from '../../../../common/human.js';
import type { Pool } from '../../data/models.js';
import type { PoolDevice, PoolScan } from '../../../../platform/host/zpool/types.js';
import { Badge, Meter, Notice, type Tone } from '../../ui/status.js';
import { capitalized, count } from '../../ui/text.js';
import { Age } from '../../ui/time.js';

export function toneOfPriority(priority: number): Tone {
  if (priority >= 9) return 'bad';
  return priority > 0 ? 'warn' : 'good';
}

function toneOfState(state: string): Tone {
  return ['ONLINE', 'AVAIL', 'INUSE'].includes(state) ? 'good' : 'bad';
}

function Device({ device }: { device: PoolDevice }): VNode {
  const { name, depth, role, state, note } = device;
  const errors = Object.entries({
    'read error': device.read_errors,
    'write error': device.write_errors,
    'checksum error': device.checksum_errors,
  }).flatMap(([noun, amount]) => (amount > 0 ? count(amount, noun) : []));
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

function Scan({ scan }: { scan: PoolScan | null }): VNode {
  if (scan === null) return <small>Never scrubbed</small>;
  const { kind, state, percent_done: percent, ended_at: endedAt, text } = scan;
  return (
    <>
      <small title={text}>
        {capitalized(kind)} {state} {endedAt !== null && <Age time={endedAt} />}
        {percent !== null && `(${Math.floor(percent)}%)`}
      </small>
      {percent !== null && <Meter isProgress label={`Progress of the ${kind}`} percent={percent} />}
    </>
  );
}

export function PoolPanel({ pool }: { pool: Pool }): VNode {
  const { name, health, size_bytes: size, allocated_bytes: used, capacity_percent: percent } = pool;
  return (
    <section class="pool" aria-label={`Pool ${name}`}>
      <header>
        <h4>{name}</h4>
        <Badge tone={toneOfState(health)}>{health}</Badge>
      </header>
      {size !== null && used !== null && percent !== null && (
        <>
          <Meter label={`Capacity of ${name}`} percent={percent} />
          <p class="split">
            <span>
              <strong>{percent}%</strong> · {formatBytes(used)} of {formatBytes(size)}
            </span>
            <span class="muted">{formatBytes(pool.free_bytes ?? 0)} free</span>
          </p>
        </>
      )}
      <ul class="devices">
        {pool.devices.map((device) => (
          <Device device={device} />
        ))}
      </ul>
      {pool.data_errors > 0 && <Notice tone="bad">{count(pool.data_errors, 'data error')}</Notice>}
      <Scan scan={pool.scan} />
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
