import type { VNode } from 'preact';
import { useModels, useQuery, useSession } from '../../data/hooks.js';
import type { Machine, MachineState } from '../../data/models.js';
import { Page } from '../../ui/layout.js';
import { Notice, When } from '../../ui/status.js';
import { sortedBy } from '../../ui/text.js';
import { MachineCard } from './machine.js';
import { Protection } from './protection.js';
import { type HostReading, Summary } from './summary.js';

const POLL_SECONDS = 10;

/** The bus carries a change of health at once, but load and memory only when they have moved far. */
function useStates(): MachineState[] {
  const { data: stored = [] } = useModels('MachineState');
  const { data: local } = useQuery('/api/machine_states/local', {
    staleOn: ['system-state', 'MachineState'],
    everySeconds: POLL_SECONDS,
  });
  return [...stored.filter(({ id }) => id !== local?.id), ...(local ? [local] : [])];
}

export function Overview(): VNode {
  const { machineId } = useSession();
  const machines = useModels('Machine');
  const states = useStates();
  const stateOf = (id: number): MachineState | undefined => states.find((state) => state.id === id);
  const inOrder = (all: readonly Machine[]): Machine[] => [
    ...all.filter(({ id }) => id === machineId),
    ...sortedBy(all, ({ name }) => name).filter(({ id, archived }) => id !== machineId && !archived),
  ];
  const readingOf = ({ id, online }: Machine): HostReading[] => {
    const state = stateOf(id);
    return state ? [{ state, isCurrent: id === machineId || online === true }] : [];
  };
  const local = stateOf(machineId);

  if (machines.data === undefined && machines.error !== undefined && local) {
    return (
      <Page title="Overview">
        <Notice tone="bad">{machines.error}</Notice>
        <MachineCard state={local} />
      </Page>
    );
  }
  return (
    <Page title="Overview">
      <When loaded={machines}>
        {(all) => (
          <>
            <Summary hosts={inOrder(all).flatMap(readingOf)} />
            {local?.zfs === 'answering' && <Protection />}
            {inOrder(all).map((machine) => (
              <MachineCard key={machine.id} machine={machine} state={stateOf(machine.id)} />
            ))}
          </>
        )}
      </When>
    </Page>
  );
}
