import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useQuery, useSession } from '../../data/hooks.js';
import type { JoinPlan } from '../../data/models.js';
import { Button } from '../../ui/button.js';
import { closeDialog, Dialog, openDialog } from '../../ui/dialog.js';
import { CheckField, SecretField, TextField } from '../../ui/fields.js';
import { type Entries, Form } from '../../ui/form.js';
import { Card } from '../../ui/layout.js';
import { Notice } from '../../ui/status.js';
import { count } from '../../ui/text.js';

type ClashKind = JoinPlan['clashes'][number]['kind'];

const MAX_SHOWN_CLASHES = 20;

function Plan({ plan: { hosts, tables, notes, clashes, clash_count: total } }: { plan: JoinPlan }): VNode {
  const rows = tables.reduce((sum, table) => sum + (table.left_because === null ? table.rows : 0), 0);
  return (
    <div class="join-plan" role="status">
      <p>
        {hosts === 0 ? 'This host will be the first of the fleet' : `The fleet has ${count(hosts, 'host')}`},
        and {count(rows, 'row')} will move. The daemon restarts to join, and jobs go on meanwhile.
      </p>
      {notes.map((note) => (
        <p class="muted">{note}.</p>
      ))}
      {clashes.slice(0, MAX_SHOWN_CLASHES).map(({ text, state }) => (
        <Notice tone={state === 'merged' ? 'plain' : 'warn'}>
          {text}. {state === 'merged' ? "The fleet's stays." : 'Resolve this first.'}
        </Notice>
      ))}
      {total > MAX_SHOWN_CLASHES && <p class="muted">And {total - MAX_SHOWN_CLASHES} more clashes.</p>}
    </div>
  );
}

/** The first press is the dry run, and any change to the form asks for another. */
function JoinDialog(): VNode {
  const { client } = useSession();
  const [plan, setPlan] = useState<JoinPlan>();
  const [isChecked, setChecked] = useState(false);
  const kinds = [...new Set<ClashKind>(plan?.clashes.map(({ kind }) => kind))].sort();
  const send = async (entries: Entries): Promise<void> => {
    const merge = kinds.filter((kind) => entries.isChecked(kind));
    const body = { url: entries.text('url'), password: entries.exact('password'), merge };
    if (isChecked) return client.api('POST', '/api/fleet/join', body).then(closeDialog);
    const found = await client.api('POST', '/api/fleet/join/dry_run', body);
    setPlan(found);
    setChecked(found.can_join);
  };
  return (
    <Dialog title="Join a fleet">
      <Form
        submit={isChecked ? 'Join' : 'Check'}
        onSubmit={send}
        onInput={() => setChecked(false)}
        onCancel={closeDialog}
      >
        <TextField
          label="Database"
          name="url"
          required
          hint="Such as postgres://deckhand@db.example.org/deckhand"
        />
        <SecretField label="Password" name="password" />
        {plan && <Plan plan={plan} />}
        {kinds.map((kind) => (
          <CheckField key={kind} label={`Where ${kind} clash, keep the fleet's`} name={kind} />
        ))}
      </Form>
    </Dialog>
  );
}

/** For an admin of a single host. */
export function JoinFleet(): VNode {
  const { data: status } = useQuery('/api/fleet/join');
  return (
    <Card title="Fleet" actions={<Button onClick={() => openDialog(<JoinDialog />)}>Join a fleet</Button>}>
      <p class="muted">
        Hosts that share one PostgreSQL database are all run from one console. A host brings its schedules,
        tasks and history.
      </p>
      {status?.state === 'joined' && (
        <Notice tone="good">This host has joined the fleet at {status.database}.</Notice>
      )}
      {status?.state === 'failed' && (
        <Notice tone="bad">The join failed, and this host is as it was: {status.error}</Notice>
      )}
    </Card>
  );
}
