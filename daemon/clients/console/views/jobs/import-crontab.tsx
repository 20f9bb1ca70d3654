import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useSession } from '../../data/hooks.js';
import type { CrontabImport } from '../../data/models.js';
import { closeDialog, Dialog } from '../../ui/dialog.js';
import { CheckField, LinesField, SelectField, TextField } from '../../ui/fields.js';
import { type Entries, Form } from '../../ui/form.js';
import { Notice } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { toast } from '../../ui/toasts.js';

function countNew({ schedules }: CrontabImport): string {
  const count = schedules.filter(({ exists }) => !exists).length;
  return `${count} schedule${count === 1 ? '' : 's'}`;
}

function Preview({ plan }: { plan: CrontabImport }): VNode {
  return (
    <>
      <p role="status">
        Read as a {plan.format} crontab, it adds {countNew(plan)}.
      </p>
      {plan.problems.map(({ line, message }) => (
        <Notice tone="bad">
          Line {line} is left out: {message}
        </Notice>
      ))}
      <Table
        label="Lines"
        rows={plan.schedules}
        keyOf={({ line }) => line}
        columns={[
          {
            title: 'Schedule',
            kind: 'main',
            cell: ({ name, command, exists }) => (
              <>
                {name}
                {exists && ' (imported before)'}
                <code class="excerpt">{command}</code>
              </>
            ),
          },
          { title: 'When', cell: ({ frequency }) => frequency },
          { title: 'Runs as', cell: ({ user }) => user },
          { title: 'Line', kind: 'number', cell: ({ line }) => line },
        ]}
      />
      {plan.notes.map(({ line, message }) => (
        <Notice tone="plain">
          {line !== null && `Line ${line}: `}
          {message}
        </Notice>
      ))}
    </>
  );
}

/** The first press shows what the second would do. */
export function ImportCrontab(): VNode {
  const { client } = useSession();
  const [plan, setPlan] = useState<CrontabImport>();
  const send = async (entries: Entries): Promise<void> => {
    const result = await client.api('POST', `/api/job_schedules/import?dry_run=${plan === undefined}`, {
      crontab: entries.exact('crontab'),
      format: (['user', 'system'] as const).find((format) => format === entries.text('format')),
      user: entries.text('user') || undefined,
      enabled: !entries.isChecked('paused'),
    });
    if (result.dry_run) return setPlan(result);
    toast(`Added ${countNew(result)}. Take their lines out of the crontab, or they run twice.`);
    closeDialog();
  };
  return (
    <Dialog title="Import a crontab" isWide>
      <Form
        submit={plan ? 'Import' : 'Preview'}
        onSubmit={send}
        onInput={() => setPlan(undefined)}
        onCancel={closeDialog}
      >
        <LinesField
          label="Crontab"
          name="crontab"
          required
          isCode
          hint="Paste /etc/crontab, or what crontab -l prints."
        />
        <div class="columns">
          <SelectField
            label="Format"
            name="format"
            choices={[
              ['', 'As the lines show'],
              ['user', "A user's crontab"],
              ['system', 'Each line names its user'],
            ]}
          />
          <TextField label="Whose crontab" name="user" hint="An account, or empty for the daemon's." />
        </div>
        <CheckField label="Pause them, until cron no longer runs these lines" name="paused" />
        {plan && <Preview plan={plan} />}
      </Form>
    </Dialog>
  );
}
