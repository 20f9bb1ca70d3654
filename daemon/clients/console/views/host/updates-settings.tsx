import type { VNode } from 'preact';
import type { ReplyOf } from '../../../library/operations.js';
import { useQuery, useSession } from '../../data/hooks.js';
import { Button } from '../../ui/button.js';
import { openDialog } from '../../ui/dialog.js';
import { CheckField, NumberField } from '../../ui/fields.js';
import { type Entries, FormDialog } from '../../ui/form.js';
import { Card, Facts } from '../../ui/layout.js';
import { When } from '../../ui/status.js';
import { Age } from '../../ui/time.js';
import { describeFrequency, FrequencyField, frequencyOf } from '../snapshots/frequency.js';

const OFFERED = ['manual', 'daily@06', 'weekly@01@06'];

export function UpdateSettings(): VNode {
  const { client, can } = useSession();
  const settings = useQuery('/api/updates/settings', { everySeconds: 60 });
  const save = (entries: Entries): Promise<unknown> =>
    client
      .api('PATCH', '/api/updates/settings', {
        check_frequency: frequencyOf(entries),
        snapshot: entries.isChecked('snapshot'),
        keep: entries.number('keep') ?? undefined,
      })
      .then(settings.refresh);
  const edit = ({ check_frequency, snapshot, keep }: ReplyOf<'GET', '/api/updates/settings'>): void =>
    openDialog(
      <FormDialog title="Settings of updates" submit="Save" onSubmit={save}>
        <p>
          A scheduled check raises an alert for updates that wait and for a reboot that is due. It installs
          nothing.
        </p>
        <FrequencyField value={check_frequency} offered={OFFERED} />
        <CheckField label="Save a root on ZFS before each update" name="snapshot" value={snapshot} />
        <NumberField
          label="Keep"
          name="keep"
          required
          value={keep}
          hint="Older boot environments or snapshots of updates are destroyed at the next update."
        />
      </FormDialog>,
    );
  const { data } = settings;
  return (
    <Card
      title="Settings"
      actions={
        can('admin') &&
        data && (
          <Button icon="edit" onClick={() => edit(data)}>
            Change
          </Button>
        )
      }
    >
      <When loaded={settings}>
        {({ check_frequency, next_check, snapshot, keep }) => (
          <Facts
            facts={{
              Check: describeFrequency(check_frequency),
              'Next check': next_check !== null && <Age time={next_check} />,
              'Save a ZFS root first': snapshot ? `Yes, keeping the last ${keep}` : 'No',
            }}
          />
        )}
      </When>
    </Card>
  );
}
