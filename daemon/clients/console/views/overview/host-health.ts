import type { Alert, Machine, MachineState } from '../../data/models.js';
import type { Tone } from '../../ui/status.js';
import { bySeverity } from '../alerts/severity.js';
import { toneOfPriority } from './pool.js';

/** From the worst down. A host that is offline comes first, since anything may be wrong with it. */
const RANKS = { offline: 4, problem: 3, warning: 2, unknown: 1, healthy: 0 } as const;

export interface HostHealth {
  readonly machine: Machine;
  readonly state: MachineState | undefined;
  readonly rank: number;
  readonly label: string;
  readonly tone: Tone;
  /** The worst thing that is known, in words. */
  readonly finding: string;
  /** Its problems and warnings. */
  readonly alerts: readonly Alert[];
  /** Of its fullest pool or file system. */
  readonly fullPercent: number | undefined;
}

type Verdict = Pick<HostHealth, 'rank' | 'label' | 'tone' | 'finding'>;

const problem = (finding: string): Verdict => ({
  rank: RANKS.problem,
  label: 'Problem',
  tone: 'bad',
  finding,
});
const warning = (finding: string): Verdict => ({
  rank: RANKS.warning,
  label: 'Warning',
  tone: 'warn',
  finding,
});

/** The readings count as well as the alerts, which may have been dismissed. */
function verdictsOf(state: MachineState | undefined, alerts: readonly Alert[]): Verdict[] {
  const ofAlerts = alerts.map(({ severity, message }) =>
    (severity === 'PROBLEM' ? problem : warning)(message),
  );
  if (state === undefined)
    return [...ofAlerts, { rank: RANKS.unknown, label: 'Unknown', tone: 'warn', finding: 'No readings yet' }];
  const unhealthy = state.pools.filter(({ priority }) => priority > 0);
  return [
    ...ofAlerts,
    ...(state.zfs === 'unresponsive' ? [problem('ZFS does not answer')] : []),
    ...state.missing_pools
      .filter(({ removable }) => !removable)
      .map(({ name }) => problem(`Pool ${name} is missing`)),
    ...unhealthy.map(({ name, health, priority }) =>
      (toneOfPriority(priority) === 'bad' ? problem : warning)(
        `Pool ${name} ${health === 'ONLINE' ? 'needs attention' : `is ${health}`}`,
      ),
    ),
  ];
}

export function healthOf(
  machine: Machine,
  state: MachineState | undefined,
  allAlerts: readonly Alert[],
): HostHealth {
  const isFault = ({ machine_id, severity }: Alert): boolean =>
    machine_id === machine.id && (severity === 'PROBLEM' || severity === 'WARNING');
  const alerts = bySeverity(allAlerts.filter(isFault));
  const [worst] = verdictsOf(state, alerts).sort((a, b) => b.rank - a.rank);
  const verdict: Verdict =
    machine.online === false
      ? { rank: RANKS.offline, label: 'Offline', tone: 'bad', finding: '' }
      : (worst ?? { rank: RANKS.healthy, label: 'Healthy', tone: 'good', finding: '' });
  const percents = [
    ...(state?.pools ?? []).flatMap(({ used_percent: percent }) => percent ?? []),
    ...(state?.file_systems ?? []).map(({ used_percent: percent }) => percent),
  ];
  return {
    machine,
    state,
    alerts,
    ...verdict,
    fullPercent: percents.length > 0 ? Math.max(...percents) : undefined,
  };
}

/** A stable sort, so that hosts which are as bad as each other stay in their order. */
export function worstFirst(hosts: readonly HostHealth[]): HostHealth[] {
  return hosts.toSorted((a, b) => b.rank - a.rank || b.alerts.length - a.alerts.length);
}
