import type { VNode } from 'preact';
import { joinWords } from '../../../../common/command-words.js';
import { useSession } from '../../data/hooks.js';
import type { Job } from '../../data/models.js';
import { go } from '../../data/route.js';
import { CheckField, LinesField, TextField } from '../../ui/fields.js';
import { type Entries, FormDialog } from '../../ui/form.js';
import { lines } from '../../ui/text.js';

export function StartJob(): VNode {
  const { client } = useSession();
  const start = async (entries: Entries): Promise<void> => {
    const typed = entries.text('commands');
    const job = await client.api('POST', '/api/jobs/', {
      commands: entries.isChecked('shell') ? [joinWords(['sh', '-c', typed])] : lines(typed),
      process_id: entries.text('name') || undefined,
    });
    go(`#/jobs/${job.id}`);
  };
  return (
    <FormDialog title="Start a job" submit="Start" onSubmit={start}>
      <LinesField
        label="Commands"
        name="commands"
        required
        isCode
        placeholder="zpool status -v"
        hint="One to a line. They run in turn on this host, and stop at the first failure."
      />
      <CheckField label="Run as one sh script, for pipes, variables and redirection" name="shell" />
      <TextField label="Name" name="name" hint="Optional. Two jobs of one name never run at once." />
    </FormDialog>
  );
}
