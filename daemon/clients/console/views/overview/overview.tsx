import type { VNode } from 'preact';
import { useModels, useQuery, useSession } from '../../data/hooks.js';
import { useIsFleet } from '../../data/hosts.js';
import type { Machine, MachineState } from '../../data/models.js';
import { Card, Page } from '../../ui/layout.js';
import { Badge, Notice, When } from '../../ui/status.js';
import { capitalized, sortedBy } from '../../ui/text.js';
import { bySeverity, SEVERITY_TONES } from '../alerts/severity.js';
import { FleetCard } from './fleet.js';
import { MachineCard } from './machine.js';
import { Protection } from './protection.js';
import { type HostReading, Summary } from './summary.js';

const POLL_SECONDS = 10;
const MAX_LISTED_ALERTS = 10;

/** The bus carries a change of health at once, but load and memory only when they have moved far. */
function useStates(): MachineState[] {
  const { data: stored = [] } = useModels('MachineState');
  const { data: fresh, error } = useQuery('/api/machine_states/local', {
    staleOn: ['system-state'],
    everySeconds: POLL_SECONDS,
  });
  const isNewer = ({ id, read_at }: MachineState): boolean => id === fresh?.id && read_at > fresh.read_at;
  if (fresh === undefined || stored.some(isNewer) || (error && stored.some(({ id }) => id === fresh.id)))
    return [...stored];
  return [...stored.filter(({ id }) => id !== fresh.id), fresh];
}

function HostAlerts({ machineId }: { machineId: number }): VNode | null {
  const alerts = bySeverity(useModels('PersistentAlert').data ?? []).filter(
    (alert) => alert.machine_id === machineId,
  );
  if (alerts.length === 0) return null;
  return (
    <Card title="Alerts" actions={<a href="#/alerts">All alerts</a>}>
      {alerts.slice(0, MAX_LISTED_ALERTS).map(({ id, severity, message }) => (
        <p key={id}>
          <Badge tone={SEVERITY_TONES[severity]}>{capitalized(severity.toLowerCase())}</Badge>{' '}
          <a href={`#/alerts/${id}`}>{message}</a>
        </p>
      ))}
      {alerts.length > MAX_LISTED_ALERTS && (
        <p class="muted">And {alerts.length - MAX_LISTED_ALERTS} more.</p>
      )}
    </Card>
  );
}

function OneHost({ machine, state }: { machine: Machine; state: MachineState | undefined }): VNode {
  return (
    <>
      {state?.zfs === 'answering' && machine.online !== false && <Protection />}
      <MachineCard machine={machine} state={state} />
    </>
  );
}

function Machines({ all, states }: { all: readonly Machine[]; states: readonly MachineState[] }): VNode {
  const { machineId, isOfOneHost } = useSession();
  const isFleet = useIsFleet();
  const stateOf = (id: number): MachineState | undefined => states.find((state) => state.id === id);
  const own = all.find(({ id }) => id === machineId);
  if (isOfOneHost) {
    if (own === undefined) return <Notice tone="bad">The fleet has no such host.</Notice>;
    return (
      <>
        <HostAlerts machineId={machineId} />
        <OneHost machine={own} state={stateOf(machineId)} />
      </>
    );
  }

  const inUse = sortedBy(all, ({ name }) => name).filter(({ id, archived }) => id === machineId || !archived);
  const readingOf = ({ id, online }: Machine): HostReading[] => {
    const state = stateOf(id);
    return state ? [{ state, isCurrent: id === machineId || online === true }] : [];
  };
  const others = inUse.filter(({ id }) => id !== machineId);
  return (
    <>
      <Summary hosts={inUse.flatMap(readingOf)} />
      {isFleet && <FleetCard machines={inUse.filter(({ online }) => online !== null)} states={states} />}
      {!isFleet && own && <OneHost machine={own} state={stateOf(machineId)} />}
      {!isFleet && others.map((machine) => <MachineCard key={machine.id} machine={machine} />)}
    </>
  );
}

/** Of the fleet, or at `#/overview/host` of one of its hosts. A single host is its own fleet. */
export function Overview(): VNode {
  const { machineId, isOfOneHost } = useSession();
  const machines = useModels('Machine');
  const states = useStates();
  const own = states.find(({ id }) => id === machineId);
  return (
    <Page title="Overview" actions={isOfOneHost && <a href="#/overview">All hosts</a>}>
      {machines.data === undefined && machines.error !== undefined && own ? (
        <>
          <Notice tone="bad">{machines.error}</Notice>
          <MachineCard state={own} />
        </>
      ) : (
        <When loaded={machines}>{(all) => <Machines all={all} states={states} />}</When>
      )}
    </Page>
  );
}
