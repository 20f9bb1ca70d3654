import type { VNode } from 'preact';
import type { Service } from '../../../library/api-types.js';
import { DeckhandError } from '../../../library/errors.js';
import { useCell } from '../../data/cell.js';
import { useQuery, useSession } from '../../data/hooks.js';
import { route, setQuery } from '../../data/route.js';
import { Button } from '../../ui/button.js';
import { Dialog, openDialog } from '../../ui/dialog.js';
import { Picker, SearchBox } from '../../ui/fields.js';
import { confirmFirst } from '../../ui/form.js';
import { Card, Facts } from '../../ui/layout.js';
import { Badge, Empty, type Tone, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { capitalized, matches } from '../../ui/text.js';
import { toast } from '../../ui/toasts.js';

type Verb = 'start' | 'stop' | 'restart' | 'enable' | 'disable';

const TONES: Record<Service['state'], Tone> = {
  running: 'good',
  starting: 'busy',
  stopping: 'busy',
  stopped: 'plain',
  one_shot: 'plain',
  failed: 'bad',
  unknown: 'warn',
};
const VERBS_BY_STATE: Record<Service['state'], readonly Verb[]> = {
  running: ['restart', 'stop'],
  starting: ['restart', 'stop'],
  stopping: [],
  stopped: ['start'],
  one_shot: ['start', 'stop'],
  failed: ['restart', 'stop'],
  unknown: ['restart', 'stop'],
};
const VERBS_BY_STARTUP: Partial<Record<Service['startup'], Verb>> = {
  enabled: 'disable',
  disabled: 'enable',
};
const FILTERS = { '': 'All services', enabled: 'Enabled', running: 'Running', failed: 'Failed' };

function pathOf(name: string): `/api/services/${string}` {
  return `/api/services/${encodeURIComponent(name)}`;
}

function verbsFor({ state, startup }: Service): Verb[] {
  const setting = VERBS_BY_STARTUP[startup];
  if (startup === 'masked') return state === 'running' ? ['stop'] : [];
  return [...VERBS_BY_STATE[state], ...(setting ? [setting] : [])];
}

function isInTrouble({ state }: Service): boolean {
  return state === 'failed' || state === 'unknown';
}

function LogDialog({ service }: { service: Service }): VNode {
  const loaded = useQuery(`${pathOf(service.name)}/log`, { everySeconds: 10 });
  return (
    <Dialog title={`Log of ${service.name}`} isWide>
      <div class="fields">
        <Facts facts={{ Status: service.detail, File: service.path && <code>{service.path}</code> }} />
        <When loaded={loaded}>
          {({ logs }) =>
            logs.every(({ lines }) => lines.length === 0) ? (
              <p>No log lines were found.</p>
            ) : (
              logs.map(({ source, lines }) => (
                <div key={source}>
                  <code>{source}</code>
                  <pre class="output" role="region" aria-label={source} tabIndex={0} ref={scrollToEnd}>
                    {lines.join('\n')}
                  </pre>
                </div>
              ))
            )
          }
        </When>
      </div>
    </Dialog>
  );
}

function scrollToEnd(element: HTMLElement | null): void {
  requestAnimationFrame(() => element?.scrollTo(0, element.scrollHeight));
}

function Controls({ service, refresh }: { service: Service; refresh: () => void }): VNode {
  const { client } = useSession();
  const { name } = service;
  const send = async (verb: Verb, force: boolean): Promise<void> => {
    const after = await client.api('POST', `${pathOf(name)}/${verb}?force=${force}`).finally(refresh);
    const isSetting = verb === 'enable' || verb === 'disable';
    toast(`${name} is ${isSetting ? after.startup : after.state.replace('one_shot', 'done')}`);
  };
  const act = (verb: Verb): Promise<void> =>
    send(verb, false).catch((error: unknown) => {
      if (!(error instanceof DeckhandError) || typeof error.reply.warning !== 'string') throw error;
      const title = `${capitalized(verb)} ${name}?`;
      confirmFirst({
        title,
        text: `${error.reply.warning}.`,
        verb: capitalized(verb),
        act: () => send(verb, true),
      });
    });
  // A stop can do much: that of FreeBSD's zfs script unmounts every dataset.
  const askToStop = (): void =>
    confirmFirst({
      title: `Stop ${name}?`,
      text: 'It stays off until it is started, or the host boots.',
      verb: 'Stop',
      act: () => act('stop'),
    });
  return (
    <>
      {verbsFor(service).map((verb) => (
        <Button
          key={verb}
          look="quiet"
          label={`${capitalized(verb)} ${name}`}
          onClick={verb === 'stop' ? askToStop : () => act(verb)}
        >
          {capitalized(verb)}
        </Button>
      ))}
      <Button
        look="quiet"
        label={`Log of ${name}`}
        onClick={() => openDialog(<LogDialog service={service} />)}
      >
        Log
      </Button>
    </>
  );
}

export function Services(): VNode {
  const { can } = useSession();
  const { search = '', show = '' } = useCell(route).query;
  const loaded = useQuery('/api/services/', { staleOn: ['PersistentAlert'], everySeconds: 30 });
  const isShown = ({ name, description, state, startup }: Service): boolean =>
    ['', state, startup].includes(show) && matches(search, name, description);
  return (
    <Card>
      <div class="filters">
        <SearchBox label="Search services" value={search} onChange={(text) => setQuery({ search: text })} />
        <Picker
          label="Show"
          value={show}
          choices={Object.entries(FILTERS)}
          onChange={(value) => setQuery({ show: value })}
        />
      </div>
      <When loaded={loaded}>
        {(all) => (
          <Table
            label="Services"
            rows={Object.values(all)
              .filter(isShown)
              .sort((a, b) => Number(isInTrouble(b)) - Number(isInTrouble(a)))}
            keyOf={({ name }) => name}
            empty={<Empty icon="host" title="No service matches" />}
            columns={[
              {
                title: 'Service',
                kind: 'main',
                cell: ({ name, description }) => [<strong>{name}</strong>, ' ', <small>{description}</small>],
              },
              {
                title: 'State',
                cell: (each) => [
                  <Badge tone={TONES[each.state]}>{capitalized(each.state.replace('_', '-'))}</Badge>,
                  ' ',
                  isInTrouble(each) && <small>{each.detail}</small>,
                ],
              },
              { title: 'At boot', cell: ({ startup }) => capitalized(startup) },
              can('admin') && {
                title: 'Actions',
                kind: 'actions',
                cell: (each) => <Controls service={each} refresh={loaded.refresh} />,
              },
            ]}
          />
        )}
      </When>
    </Card>
  );
}
