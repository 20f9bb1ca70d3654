import type { VNode } from 'preact';
import { useCell } from '../../data/cell.js';
import { useModels } from '../../data/hooks.js';
import type { Machine, MachineState } from '../../data/models.js';
import { route, setQuery } from '../../data/route.js';
import { SearchBox } from '../../ui/fields.js';
import { Card } from '../../ui/layout.js';
import { Badge, Meter, When } from '../../ui/status.js';
import { count, matches, sortedBy } from '../../ui/text.js';
import { Age } from '../../ui/time.js';
import { healthOf, type HostHealth, worstFirst } from './host-health.js';

/** Fewer are found at a glance. */
const SEARCH_FROM_HOSTS = 10;

function hrefOf({ id }: Machine): string {
  return `#/overview/host?host=${id}`;
}

function UnhealthyHost({ host }: { host: HostHealth }): VNode {
  const { machine, tone, label, finding, alerts } = host;
  const [first] = alerts;
  return (
    <li>
      <a class="name" href={hrefOf(machine)}>
        {machine.name}
      </a>
      <Badge tone={tone}>{label}</Badge>
      <span class="finding">
        {machine.online === false ? ['Last heard ', <Age time={machine.silent_since} />] : finding}
      </span>
      {first && (
        <a class="alerts" href={alerts.length === 1 ? `#/alerts/${first.id}` : hrefOf(machine)}>
          {count(alerts.length, 'alert')}
        </a>
      )}
    </li>
  );
}

function HealthyHost({ host: { machine, state, fullPercent } }: { host: HostHealth }): VNode {
  const full = fullPercent === undefined ? '' : `${Math.round(fullPercent)}% full · `;
  return (
    <li>
      <a class="name" href={hrefOf(machine)} title={machine.description || machine.name}>
        {machine.name}
      </a>
      {fullPercent !== undefined && (
        <Meter label={`Fullest storage of ${machine.name}`} percent={fullPercent} />
      )}
      <small>
        {full}CPU {Math.round(state?.cpu_percent ?? 0)}%
      </small>
    </li>
  );
}

function HostLists({ hosts }: { hosts: readonly HostHealth[] }): VNode {
  const [unhealthy, healthy] = [hosts.filter(({ rank }) => rank > 0), hosts.filter(({ rank }) => rank === 0)];
  return (
    <>
      {unhealthy.length > 0 && (
        <>
          <h3>Needs attention ({unhealthy.length})</h3>
          <ul class="unhealthy-hosts" aria-label="Hosts that need attention">
            {unhealthy.map((host) => (
              <UnhealthyHost key={host.machine.id} host={host} />
            ))}
          </ul>
        </>
      )}
      {healthy.length > 0 && (
        <>
          <h3>Healthy ({healthy.length})</h3>
          <ul class="healthy-hosts" aria-label="Healthy hosts">
            {healthy.map((host) => (
              <HealthyHost key={host.machine.id} host={host} />
            ))}
          </ul>
        </>
      )}
      {hosts.length === 0 && <p class="muted">No host matches.</p>}
    </>
  );
}

/** A line for each host that needs attention, the worst first, and a small tile for each of the others. */
export function FleetCard({
  machines,
  states,
}: {
  machines: readonly Machine[];
  states: readonly MachineState[];
}): VNode {
  const { search = '' } = useCell(route).query;
  const [alerts, stored] = [useModels('PersistentAlert'), useModels('MachineState')];
  const byId = new Map(states.map((state) => [state.id, state]));
  const found = sortedBy(machines, ({ name }) => name).filter(({ name, description }) =>
    matches(search, name, description),
  );
  const searchBox = (machines.length >= SEARCH_FROM_HOSTS || search !== '') && (
    <SearchBox label="Search hosts" value={search} onChange={(text) => setQuery({ search: text })} />
  );
  return (
    <Card title={count(machines.length, 'host')} actions={searchBox}>
      <When loaded={stored}>
        {() => (
          <When loaded={alerts}>
            {(all) => (
              <HostLists
                hosts={worstFirst(found.map((machine) => healthOf(machine, byId.get(machine.id), all)))}
              />
            )}
          </When>
        )}
      </When>
    </Card>
  );
}
