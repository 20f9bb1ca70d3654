import type { VNode } from 'preact';
import { useCell } from '../../data/cell.js';
import { useModels, useQuery, useSession } from '../../data/hooks.js';
import type { Alert } from '../../data/models.js';
import { route, setQuery } from '../../data/route.js';
import { Button } from '../../ui/button.js';
import { Picker, SearchBox } from '../../ui/fields.js';
import { confirmFirst } from '../../ui/form.js';
import { Card, Page, TabbedPage } from '../../ui/layout.js';
import { Empty, When } from '../../ui/status.js';
import { useFirst } from '../../ui/table.js';
import { capitalized, count, matches } from '../../ui/text.js';
import { AlertCard } from './alert.js';
import { History, PastAlertCard } from './history.js';
import { bySeverity, SEVERITIES } from './severity.js';
import { Silences, useSilences } from './silences.js';

function NoAlerts(): VNode {
  const { data } = useQuery('/api/options/notify_channels/', { staleOn: ['NotificationChannel'] });
  const hasChannel = Object.values(data ?? {}).some(({ min_severity }) => min_severity !== null);
  return (
    <Card>
      <Empty icon="check" title={hasChannel ? 'All clear' : 'No alerts'}>
        Failing pools, jobs and snapshots, full disks and low stock show here by themselves.
        {data && !hasChannel && (
          <>
            {' '}
            Nobody would be told of them: an admin can add a{' '}
            <a href="#/settings/channels">notification channel</a>.
          </>
        )}
      </Empty>
    </Card>
  );
}

function DismissAll({ total }: { total: number }): VNode {
  const { client } = useSession();
  const ask = (): void =>
    confirmFirst({
      title: `Dismiss all ${count(total, 'alert')}?`,
      text: 'They go for every user, whatever the search shows. Each comes back only when its cause changes or it gets worse.',
      verb: 'Dismiss all',
      act: () => client.api('POST', '/api/alerts/clear'),
    });
  return <Button onClick={ask}>Dismiss all</Button>;
}

function AlertList({ alerts }: { alerts: readonly Alert[] }): VNode {
  const { search = '', severity } = useCell(route).query;
  const { can } = useSession();
  const { data: silences = [] } = useSilences();
  const found = alerts.filter(
    (alert) => (!severity || alert.severity === severity) && matches(search, alert.message, alert.key),
  );
  const [shown, more] = useFirst(bySeverity(found));
  if (alerts.length === 0) return <NoAlerts />;
  return (
    <>
      <div class="filters">
        <SearchBox label="Search alerts" value={search} onChange={(text) => setQuery({ search: text })} />
        <Picker
          label="Severity"
          value={severity}
          choices={[['', 'Any severity'], ...SEVERITIES.map((each) => [each, capitalized(each)] as const)]}
          onChange={(chosen) => setQuery({ severity: chosen })}
        />
        {can('shop') && alerts.length > 1 && <DismissAll total={alerts.length} />}
      </div>
      {found.length === 0 && <Empty icon="alerts" title="No alert matches" />}
      {shown.map((alert) => (
        <AlertCard key={alert.id} alert={alert} silences={silences} />
      ))}
      {more}
    </>
  );
}

function Current(): VNode {
  return <When loaded={useModels('PersistentAlert')}>{(alerts) => <AlertList alerts={alerts} />}</When>;
}

/** Where the link in a notification leads. */
function OneAlert({ id }: { id: number }): VNode {
  const { data: silences = [] } = useSilences();
  const draw = (alerts: readonly Alert[]): VNode => {
    const alert = alerts.find((each) => each.id === id);
    return alert ? <AlertCard alert={alert} silences={silences} /> : <PastAlertCard alertId={id} />;
  };
  return (
    <Page
      title={`Alert ${id}`}
      actions={
        <a class="button" href="#/alerts">
          All alerts
        </a>
      }
    >
      <When loaded={useModels('PersistentAlert')}>{draw}</When>
    </Page>
  );
}

export function Alerts(): VNode {
  const [, id = ''] = useCell(route).path;
  if (/^[1-9]\d{0,14}$/.test(id)) return <OneAlert id={Number(id)} />;
  return (
    <TabbedPage
      title="Alerts"
      tabs={[
        { name: 'current', label: 'Current', View: Current },
        { name: 'silences', label: 'Silences', View: Silences },
        { name: 'history', label: 'History', View: History },
      ]}
    />
  );
}
