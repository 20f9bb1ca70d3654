import type { VNode } from 'preact';
import { useCell } from '../../data/cell.js';
import { useModels, useSession } from '../../data/hooks.js';
import type { Alert } from '../../data/models.js';
import { route, setQuery } from '../../data/route.js';
import { Button } from '../../ui/button.js';
import { Picker, SearchBox } from '../../ui/fields.js';
import { confirmFirst } from '../../ui/form.js';
import { Card, Page } from '../../ui/layout.js';
import { Empty, When } from '../../ui/status.js';
import { useFirst } from '../../ui/table.js';
import { capitalized, count, matches } from '../../ui/text.js';
import { AlertCard } from './alert.js';
import { bySeverity, SEVERITIES } from './severity.js';

function AlertList({ alerts }: { alerts: readonly Alert[] }): VNode {
  const { search = '', severity } = useCell(route).query;
  const found = alerts.filter(
    (alert) => (!severity || alert.severity === severity) && matches(search, alert.message, alert.key),
  );
  const [shown, more] = useFirst(bySeverity(found));
  if (alerts.length === 0) {
    return (
      <Card>
        <Empty icon="check" title="All clear">
          Failing pools, jobs and snapshots, full disks and low stock show here by themselves. To hear of them
          elsewhere, an admin adds a <a href="#/settings/channels">notification channel</a>.
        </Empty>
      </Card>
    );
  }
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
      </div>
      {found.length === 0 && <Empty icon="alerts" title="No alert matches" />}
      {shown.map((alert) => (
        <AlertCard key={alert.id} alert={alert} />
      ))}
      {more}
    </>
  );
}

export function Alerts(): VNode {
  const { client, can } = useSession();
  const loaded = useModels('PersistentAlert');
  const total = loaded.data?.length ?? 0;
  const dismissAll = (): void =>
    confirmFirst({
      title: `Dismiss all ${count(total, 'alert')}?`,
      text: 'They go for every user, whatever the search shows. Each comes back only when its cause changes.',
      verb: 'Dismiss all',
      act: () => client.api('POST', '/api/alerts/clear'),
    });
  return (
    <Page
      title="Alerts"
      actions={can('shop') && total > 1 && <Button onClick={dismissAll}>Dismiss all</Button>}
    >
      <When loaded={loaded}>{(alerts) => <AlertList alerts={alerts} />}</When>
    </Page>
  );
}
