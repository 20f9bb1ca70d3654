import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useSession } from '../../data/hooks.js';
import type { Dataset } from '../../data/models.js';
import { SelectField, TextField } from '../../ui/fields.js';
import { type Entries, FormDialog } from '../../ui/form.js';
import { toast } from '../../ui/toasts.js';
import { loginOf, SshFields } from './replication-ssh.js';

const PLACES = [
  ['none', 'No copy'],
  ['local', 'On another pool of this host'],
  ['ssh', 'On another host, through ssh'],
] as const;

export function isUnprotected({ is_copy: isCopy, schedule_ids: schedules }: Dataset): boolean {
  return !isCopy && schedules.length === 0;
}

export function ProtectDialog({ dataset }: { dataset: string }): VNode {
  const { client } = useSession();
  const [place, setPlace] = useState('none');
  const protect = async (entries: Entries): Promise<void> => {
    const copy = place === 'none' ? undefined : { target: entries.text('target'), ...loginOf(entries) };
    await client.api('POST', '/api/datasets/protect', { dataset, copy });
    toast(`${dataset} is protected, and a snapshot is being taken`);
  };
  return (
    <FormDialog title={`Protect ${dataset}`} submit="Protect" onSubmit={protect}>
      <p>
        It and the datasets below it get a snapshot now and every hour, thinned out over a year, and its pool
        a scrub every month. Schedules that exist keep their rules.
      </p>
      <SelectField
        label="Keep a copy"
        name="place"
        choices={PLACES}
        hint="Only a copy survives the loss of the pool."
        onChange={setPlace}
      />
      {place !== 'none' && (
        <TextField label="Name of the copy" name="target" required placeholder={`backup/${dataset}`} />
      )}
      {place === 'ssh' && <SshFields />}
    </FormDialog>
  );
}
