import type { VNode } from 'preact';
import { useMachineNames, useModels, useQuery, useSession } from '../../data/hooks.js';
import type { Loaded } from '../../data/loader.js';
import type { Alert, AlertSilence } from '../../data/models.js';
import { Button } from '../../ui/button.js';
import { SelectField, TextField } from '../../ui/fields.js';
import { type Entries, FormDialog } from '../../ui/form.js';
import { Card } from '../../ui/layout.js';
import { NewButton } from '../../ui/model-actions.js';
import { Empty, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { Age } from '../../ui/time.js';

const PATH = '/api/alerts/silences/';
const HOUR = 3600;

const SPANS = [
  [HOUR, '1 hour'],
  [4 * HOUR, '4 hours'],
  [12 * HOUR, '12 hours'],
  [24 * HOUR, '1 day'],
  [3 * 24 * HOUR, '3 days'],
  [7 * 24 * HOUR, '1 week'],
  [30 * 24 * HOUR, '30 days'],
] as const;

export function useSilences(): Loaded<readonly AlertSilence[]> {
  const { data, error } = useQuery(PATH, { staleOn: ['AlertSilence'] });
  return { data: data && Object.values(data), error };
}

/** Starts out as a silence for just this alert, if one is given. */
export function SilenceDialog({ alert }: { alert?: Alert }): VNode {
  const { client } = useSession();
  const { data: machines = [] } = useModels('Machine');
  const { data: alerts = [] } = useModels('PersistentAlert');
  const kinds = alerts.slice(0, 100).flatMap(({ key }) => [...key.split('?', 1), key]);
  const create = (entries: Entries): Promise<unknown> =>
    client.api('POST', PATH, {
      key_pattern: entries.text('pattern'),
      machine_id: entries.number('machine'),
      seconds: Number(entries.text('seconds')),
      comment: entries.text('comment'),
    });
  return (
    <FormDialog title="New silence" submit="Silence" onSubmit={create}>
      <TextField
        label="Alerts"
        name="pattern"
        required
        value={alert?.key}
        suggestions={['*', ...new Set(kinds)]}
        hint="A key or a kind of alert, with * for any text: PoolHealthAlert, *?pool=tank, or * for all."
      />
      <SelectField
        label="Host"
        name="machine"
        value={String(alert?.machine_id ?? '')}
        choices={[['', 'Any'], ...machines.map(({ id, name }) => [String(id), name] as const)]}
      />
      <SelectField
        label="For"
        name="seconds"
        value={String(4 * HOUR)}
        choices={SPANS.map(([seconds, label]) => [String(seconds), label])}
        hint="Alerts that are still open then are sent."
      />
      <TextField label="Comment" name="comment" placeholder="Replacing a disk" />
    </FormDialog>
  );
}

export function Silences(): VNode {
  const { client, can } = useSession();
  const nameOf = useMachineNames();
  return (
    <Card
      title="Silences"
      actions={can('admin') && <NewButton dialog={<SilenceDialog />}>New silence</NewButton>}
    >
      <When loaded={useSilences()}>
        {(silences) => (
          <Table
            label="Silences"
            rows={silences}
            keyOf={({ id }) => id}
            empty={
              <Empty icon="alerts" title="Nothing is silenced">
                A silence holds back the notifications of some alerts for a time, such as during a repair.
              </Empty>
            }
            columns={[
              {
                title: 'Alerts',
                kind: 'main',
                cell: ({ key_pattern, comment }) => [
                  <code>{key_pattern ?? '*'}</code>,
                  <small class="line">{comment}</small>,
                ],
              },
              {
                title: 'Host',
                cell: ({ machine_id: id }) => (id === null ? 'Any' : (nameOf(id) ?? 'This one')),
              },
              { title: 'Ends', cell: ({ ends_at }) => <Age time={ends_at} /> },
              { title: 'By', cell: ({ created_by }) => created_by },
              can('admin') && {
                title: 'Actions',
                kind: 'actions',
                cell: ({ id }) => (
                  <Button onClick={() => client.api('DELETE', `${PATH}${id}`)}>End now</Button>
                ),
              },
            ]}
          />
        )}
      </When>
    </Card>
  );
}
