import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useQuery } from '../../data/hooks.js';
import { When } from '../../ui/status.js';
import { Chart } from './chart.js';
import type { MachineHistory } from '../../data/models.js';

const RANGES = { '1 h': 1, '24 h': 24, '7 days': 168, '30 days': 720, '1 year': 8760 };
const POLL_SECONDS = 60;

function Charts({ readings, cores }: { readings: MachineHistory; cores: number }): VNode {
  const { points, step_seconds: step } = readings;
  if (points.length === 0) return <p class="muted">No readings in this period.</p>;
  const axis = { times: points.map(({ time }) => time), step };
  const percent = { top: 100, format: (value: number) => `${Math.floor(value)}%` };
  const loads = points.map(({ load }) => load);
  const ofPools = points.map(({ pools }) => new Map(Object.entries(pools)));
  const capacities = [...new Set(ofPools.flatMap((pools) => [...pools.keys()]))].sort().map((name) => ({
    name,
    values: ofPools.map((pools) => pools.get(name)),
  }));
  return (
    <div class="charts">
      {capacities.length > 0 && <Chart title="Capacity" {...axis} {...percent} series={capacities} />}
      <Chart
        title="Load"
        {...axis}
        top={Math.ceil(Math.max(cores, ...loads))}
        format={(value) => String(Number(value.toFixed(2)))}
        series={[{ values: loads }]}
      />
      <Chart
        title="Memory"
        {...axis}
        {...percent}
        series={[{ values: points.map((point) => point.memory_percent) }]}
      />
    </div>
  );
}

export function History({ machineId, cores }: { machineId: number; cores: number }): VNode {
  const [hours, setHours] = useState(24);
  const loaded = useQuery(`/api/machine_states/${machineId}/history?hours=${hours}`, {
    staleOn: ['system-state'],
    everySeconds: POLL_SECONDS,
    keepsLast: true,
    isShared: true,
  });
  return (
    <>
      <div class="heading">
        <h3>History</h3>
        <div class="switch" role="group" aria-label="Period of the charts">
          {Object.entries(RANGES).map(([label, value]) => (
            <button key={label} type="button" aria-pressed={value === hours} onClick={() => setHours(value)}>
              {label}
            </button>
          ))}
        </div>
      </div>
      <When loaded={loaded}>{(readings) => <Charts readings={readings} cores={cores} />}</When>
    </>
  );
}
