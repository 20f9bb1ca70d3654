import type { VNode } from 'preact';
import type { PowerState, RunningWork } from '../../../library/api-types.js';
import { useQuery, useSession } from '../../data/hooks.js';
import { Button } from '../../ui/button.js';
import { openDialog } from '../../ui/dialog.js';
import { FormDialog } from '../../ui/form.js';
import { Card } from '../../ui/layout.js';
import { Notice, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { Age } from '../../ui/time.js';
import { toast } from '../../ui/toasts.js';

const ACTIONS = {
  reboot: { verb: 'Reboot', going: 'rebooting', effect: 'The host is unreachable until it has booted.' },
  halt: {
    verb: 'Halt',
    going: 'halting',
    effect: 'The host switches off, and Deckhand cannot switch it on again.',
  },
} as const;

type Action = keyof typeof ACTIONS;

function Running({ running }: { running: readonly RunningWork[] }): VNode {
  return (
    <Table
      label="Running jobs and transfers"
      rows={running}
      keyOf={({ job_id }) => job_id}
      empty={<p>No job or transfer is running.</p>}
      columns={[
        {
          title: 'Running',
          kind: 'main',
          cell: ({ job_id, name, description }) => [
            <a class="underlined" href={`#/jobs/${job_id}`}>
              {name}
            </a>,
            ' ',
            <small>{description}</small>,
          ],
        },
        { title: 'Kind', cell: ({ is_transfer }) => (is_transfer ? 'Transfer' : 'Job') },
        { title: 'By', cell: ({ username }) => username },
        { title: 'Started', cell: ({ started_at }) => <Age time={started_at} /> },
      ]}
    />
  );
}

function Question({ action, state: { hostname, running } }: { action: Action; state: PowerState }): VNode {
  const { client } = useSession();
  const { verb, going, effect } = ACTIONS[action];
  const isBusy = running.length > 0;
  // Unforced where nothing was named, so that a job which has started meanwhile is not lost unseen.
  const send = async (): Promise<void> => {
    await client.api('POST', `/api/power/${action}?force=${isBusy}`);
    toast(`${hostname} is ${going}`);
  };
  return (
    <FormDialog title={`${verb} ${hostname}?`} submit={verb} isDangerous isWide={isBusy} onSubmit={send}>
      {isBusy && <Notice tone="warn">This interrupts what is running:</Notice>}
      <Running running={running} />
      <p>{effect}</p>
    </FormDialog>
  );
}

export function Power(): VNode {
  const { client, can } = useSession();
  const loaded = useQuery('/api/power/', { staleOn: ['Job'], everySeconds: 30 });
  const ask = async (action: Action): Promise<void> =>
    openDialog(<Question action={action} state={await client.api('GET', '/api/power/')} />);
  const buttons = (['reboot', 'halt'] as const).map((action) => (
    <Button key={action} onClick={() => ask(action)}>
      {ACTIONS[action].verb}
    </Button>
  ));
  return (
    <Card title="Reboot or halt" actions={can('admin') && loaded.data?.obstacle === null && buttons}>
      <When loaded={loaded}>
        {({ obstacle, running }) => (
          <>
            {obstacle !== null && <Notice tone="plain">{obstacle}.</Notice>}
            <Running running={running} />
          </>
        )}
      </When>
    </Card>
  );
}
