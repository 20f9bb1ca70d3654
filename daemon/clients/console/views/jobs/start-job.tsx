import type { VNode } from 'preact';
import { useSession } from '../../data/hooks.js';
import { go } from '../../data/route.js';
import { TextField } from '../../ui/fields.js';
import { type Entries, FormDialog } from '../../ui/form.js';
import { CommandFields, commandsOf, OptionFields, optionsOf } from './job-options.js';

export function StartJob(): VNode {
  const { client } = useSession();
  const start = async (entries: Entries): Promise<void> => {
    const job = await client.api('POST', '/api/jobs/', {
      commands: commandsOf(entries),
      process_id: entries.text('name') || undefined,
      ...optionsOf(entries),
    });
    go(`#/jobs/${job.id}`);
  };
  return (
    <FormDialog title="Start a job" submit="Start" onSubmit={start}>
      <CommandFields />
      <TextField label="Name" name="name" hint="Optional. Two jobs of one name never run at once." />
      <OptionFields />
    </FormDialog>
  );
}
