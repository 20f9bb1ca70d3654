import type { VNode } from 'preact';
import { useSession } from '../../data/hooks.js';
import type { ReplicationTask } from '../../data/models.js';
import { CheckField, TextField } from '../../ui/fields.js';
import { type Entries, FormDialog } from '../../ui/form.js';
import { loginOf, PlaceFields } from './replication-ssh.js';

function Address(): VNode {
  return (
    <>
      <PlaceFields
        label="The copy is on"
        value="ssh"
        choices={[
          ['ssh', 'Another host, over ssh'],
          ['local', 'A pool of this host'],
        ]}
      />
      <TextField label="Copy" name="copy" required placeholder="backup/home" />
    </>
  );
}

/** From a task's copy, or without a task from any. It leads to the job, whose log shows the progress. */
export function RestoreDialog({ task }: { task?: ReplicationTask }): VNode {
  const { client } = useSession();
  const restore = async (entries: Entries): Promise<void> => {
    const options = {
      to: entries.text('to'),
      snapshot: entries.text('snapshot').replace(/^@/, '') || null,
      recursive: entries.isChecked('recursive'),
      history: entries.isChecked('history'),
      mount: entries.isChecked('mount'),
    };
    const { job_id: id } = await (task === undefined
      ? client.api('POST', '/api/replication_tasks/restore', {
          ...options,
          ...loginOf(entries),
          copy: entries.text('copy'),
        })
      : client.api('POST', `/api/replication_tasks/${task.id}/restore`, {
          ...options,
          dataset: entries.text('dataset'),
        }));
    location.hash = `#/jobs/${id}`;
  };
  return (
    <FormDialog title="Restore a dataset" submit="Restore" onSubmit={restore}>
      {task === undefined ? (
        <Address />
      ) : (
        <TextField
          label="Dataset"
          name="dataset"
          required
          value={task.dataset}
          hint="Its name on the source, or that of one below it."
        />
      )}
      <TextField
        label="Restore as"
        name="to"
        required
        placeholder="tank/home-restored"
        hint="A name that is free on this host. Nothing is overwritten."
      />
      <TextField
        label="Up to the snapshot"
        name="snapshot"
        hint="The name after the @. Empty is the newest."
      />
      <CheckField label="With the datasets below it" name="recursive" value />
      <CheckField label="With the older snapshots" name="history" value />
      <CheckField label="Mount it, unless files are in the way" name="mount" value />
    </FormDialog>
  );
}
