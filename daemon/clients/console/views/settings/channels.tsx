import type { VNode } from 'preact';
import { formatDuration } from '../../../../common/human.js';
import { useQuery, useSession } from '../../data/hooks.js';
import { Button } from '../../ui/button.js';
import { SelectField, TextField } from '../../ui/fields.js';
import { confirmFirst } from '../../ui/form.js';
import { Card } from '../../ui/layout.js';
import { EditAndDelete, Editor, NewButton } from '../../ui/model-actions.js';
import { Badge, Empty, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { count, sortedBy } from '../../ui/text.js';
import type { NotificationChannel } from '../../data/models.js';

const PATH = '/api/options/notify_channels/';
const POLL_SECONDS = 15;

const THRESHOLDS = {
  PROBLEM: 'Problems',
  WARNING: 'Warnings and problems',
  REPORT: 'Reports, warnings and problems',
  INFO: 'Every built-in alert',
  '': 'Only custom alerts that name it',
};

const DAILY = 86_400;
const REMINDERS = new Map([
  [3600, 'Hourly'],
  [DAILY, 'Daily'],
  [7 * DAILY, 'Weekly'],
  [null, 'Never'],
]);

function describeReminder(seconds: number | null): string {
  return REMINDERS.get(seconds) ?? `Every ${formatDuration(seconds ?? 0)}`;
}

const EXAMPLES = {
  Webhook: 'https://example.org/hook',
  Slack: 'https://hooks.slack.com/services/…',
  ntfy: 'https://ntfy.sh/topic',
  Mail: 'smtp://user:password@host?from=…&to=…',
};

function ChannelEditor({ channel }: { channel?: NotificationChannel }): VNode {
  const examples = Object.entries(EXAMPLES).map(([kind, url]) => (
    <span class="line">
      {kind}: <code>{url}</code>
    </span>
  ));
  const remind = channel ? channel.remind_seconds : DAILY;
  return (
    <Editor
      noun="channel"
      path={PATH}
      object={channel}
      fieldsOf={(entries) => ({
        name: entries.text('name'),
        url: entries.text('url'),
        min_severity: entries.text('threshold') || null,
        remind_seconds: entries.number('remind'),
      })}
    >
      <TextField label="Name" name="name" required value={channel?.name} placeholder="On call" />
      <TextField label="URL" name="url" required value={channel?.url} hint={examples} />
      <SelectField
        label="Gets"
        name="threshold"
        value={channel ? (channel.min_severity ?? '') : 'WARNING'}
        choices={Object.entries(THRESHOLDS)}
      />
      <SelectField
        label="Reminds of an open problem"
        name="remind"
        value={String(remind ?? '')}
        choices={[...new Set([...REMINDERS.keys(), remind])].map((seconds) => [
          String(seconds ?? ''),
          describeReminder(seconds),
        ])}
      />
    </Editor>
  );
}

function Queue({ channel }: { channel: NotificationChannel }): VNode | null {
  const { client, can } = useSession();
  const path = `${PATH}${channel.id}/queue` as const;
  const queue = useQuery(path, {
    staleOn: ['PersistentAlert'],
    everySeconds: POLL_SECONDS,
  });
  if (queue.data === undefined) return null;
  const { waiting, last_error: error } = queue.data;
  if (waiting === 0) return <span class="muted">Nothing waits</span>;
  const discard = (): void =>
    confirmFirst({
      title: `Discard ${count(waiting, 'message')}?`,
      text: `They are never sent to ${channel.name}.`,
      verb: 'Discard',
      act: () => client.api('DELETE', path).then(queue.refresh),
    });
  return (
    <>
      <Badge tone={error ? 'bad' : 'busy'}>{waiting} waiting</Badge>{' '}
      {can('admin') && (
        <Button look="quiet" onClick={discard}>
          Discard
        </Button>
      )}
      <small class="line problem">{error}</small>
    </>
  );
}

function Actions({ channel }: { channel: NotificationChannel }): VNode {
  const { client } = useSession();
  const path = `${PATH}${channel.id}`;
  return (
    <>
      <Button
        done={`${channel.name} took the test message`}
        onClick={() => client.api('POST', `${path}/test`)}
      >
        Send a test
      </Button>
      <EditAndDelete
        name={channel.name}
        path={path}
        editor={<ChannelEditor channel={channel} />}
        consequence="Messages that wait for it are discarded."
      />
    </>
  );
}

export function Channels(): VNode {
  const isAdmin = useSession().can('admin');
  return (
    <Card
      title="Notification channels"
      actions={isAdmin && <NewButton dialog={<ChannelEditor />}>New channel</NewButton>}
    >
      <When loaded={useQuery(PATH, { staleOn: ['NotificationChannel'] })}>
        {(channels) => (
          <Table
            label="Channels"
            rows={sortedBy(Object.values(channels), ({ name }) => name)}
            keyOf={({ id }) => id}
            empty={
              <Empty icon="alerts" title="No channels yet">
                A channel sends alerts to a webhook, Slack, ntfy or a mailbox, so that nobody has to watch
                this page.
              </Empty>
            }
            columns={[
              {
                title: 'Channel',
                kind: 'main',
                cell: ({ name, kind }) => [name, <small class="line">{kind}</small>],
              },
              { title: 'Gets', cell: (channel) => THRESHOLDS[channel.min_severity ?? ''] },
              { title: 'Reminds', cell: (channel) => describeReminder(channel.remind_seconds) },
              { title: 'Queue', cell: (channel) => <Queue channel={channel} /> },
              isAdmin && {
                title: 'Actions',
                kind: 'actions',
                cell: (channel) => <Actions channel={channel} />,
              },
            ]}
          />
        )}
      </When>
    </Card>
  );
}
