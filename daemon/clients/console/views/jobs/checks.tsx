import type { VNode } from 'preact';
import { formatDuration } from '../../../../common/human.js';
import { formatSeconds } from '../../../../common/seconds.js';
import { useQuery, useSession } from '../../data/hooks.js';
import type { Check } from '../../data/models.js';
import { Button } from '../../ui/button.js';
import { Copyable } from '../../ui/copyable.js';
import { confirmFirst } from '../../ui/form.js';
import { Card, Facts, Page } from '../../ui/layout.js';
import { EditAndDelete, NewButton } from '../../ui/model-actions.js';
import { Badge, Empty, type Tone, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { Age } from '../../ui/time.js';
import { describeFrequency } from '../snapshots/frequency.js';
import { OnOwnHost } from '../on-own-host.js';
import { CheckEditor, CHECKS_PATH } from './check-editor.js';
import { terminalText } from './terminal-text.js';

/** In the order of the list: trouble first. */
const STATES: Record<Check['state'], { label: string; tone: Tone }> = {
  failed: { label: 'Failed', tone: 'bad' },
  late: { label: 'Late', tone: 'bad' },
  new: { label: 'Waiting', tone: 'plain' },
  up: { label: 'Up', tone: 'good' },
  paused: { label: 'Paused', tone: 'warn' },
};

function CheckBadge({ check }: { check: Check }): VNode {
  return <Badge tone={STATES[check.state].tone}>{STATES[check.state].label}</Badge>;
}

function describeTiming({ period, frequency }: Check): string {
  return frequency === null ? `Every ${formatSeconds(period ?? 0)}` : describeFrequency(frequency);
}

function Controls({ check }: { check: Check }): VNode {
  const { client } = useSession();
  const { id, name, enabled } = check;
  const verb = enabled ? 'Pause' : 'Resume';
  return (
    <>
      <Button
        look="quiet"
        label={`${verb} ${name}`}
        onClick={() => client.api('PATCH', `/api/checks/${id}`, { enabled: !enabled })}
      >
        {verb}
      </Button>
      <EditAndDelete
        name={name}
        editor={<CheckEditor check={check} />}
        path={`${CHECKS_PATH}${id}`}
        consequence="Its ping URL stops working, and its alert goes."
      />
    </>
  );
}

function PingUrl({ check: { id, ping_url: url } }: { check: Check }): VNode {
  const { client } = useSession();
  const renew = (): void =>
    confirmFirst({
      title: 'Replace the ping URL?',
      text: 'The old one stops working, so every sender needs the new one.',
      verb: 'Replace',
      act: () => client.api('POST', `/api/checks/${id}/new_url`),
    });
  return (
    <Card title="Ping URL" actions={<Button onClick={renew}>Replace</Button>}>
      {url === null ? (
        <p>It still works, but cannot be shown: this host has lost its key for secrets.</p>
      ) : (
        <Copyable text={url} />
      )}
      <p class="muted">
        Request it after each success. Add <code>/start</code> before the work, and <code>/fail</code> or{' '}
        <code>/$?</code> to report how it ended. The body of a POST is kept as its output.
      </p>
    </Card>
  );
}

function Details({ check }: { check: Check }): VNode {
  const { can } = useSession();
  return (
    <Page title={check.name} actions={can('admin') && <Controls check={check} />}>
      <Card>
        <Facts
          facts={{
            Status: <CheckBadge check={check} />,
            Expected: describeTiming(check),
            Grace: formatSeconds(check.grace),
            Late: check.late_at && <Age time={check.late_at} />,
            Started: check.started_at && <Age time={check.started_at} />,
            'Last ping': <Age time={check.last_ping} />,
            'Last success': <Age time={check.last_success} />,
            'Run time': check.last_duration && formatDuration(check.last_duration),
            'Exit code': check.last_exit_code?.toString(),
          }}
        />
      </Card>
      {can('admin') && <PingUrl check={check} />}
      {check.last_output !== '' && (
        <Card title="Last output">
          <pre class="output" role="region" aria-label="Last output" tabIndex={0}>
            {terminalText(check.last_output)}
          </pre>
        </Card>
      )}
    </Page>
  );
}

export function CheckPage({ id }: { id: number }): VNode {
  const check = useQuery(`/api/checks/${id}`, { staleOn: ['Check'], isShared: true });
  return (
    <>
      <a class="back" href="#/jobs/checks">
        ← All checks
      </a>
      <When loaded={check}>
        {(data) => (
          <OnOwnHost of={data}>
            <Details check={data} />
          </OnOwnHost>
        )}
      </When>
    </>
  );
}

export function Checks(): VNode {
  const { can } = useSession();
  const loaded = useQuery(`/api/checks/?machine_id=${useSession().machineId}`, {
    staleOn: ['Check'],
    isShared: true,
  });
  const rank = ({ state }: Check): number => Object.keys(STATES).indexOf(state);
  return (
    <Card title="Checks" actions={can('admin') && <NewButton dialog={<CheckEditor />}>New check</NewButton>}>
      <When loaded={loaded}>
        {(byId) => (
          <Table
            label="Checks"
            rows={Object.values(byId).sort((a, b) => rank(a) - rank(b) || a.name.localeCompare(b.name))}
            keyOf={({ id }) => id}
            empty={
              <Empty icon="check" title="No checks yet">
                A check watches work that runs elsewhere. That work requests a URL when it is done, and an
                alert is raised when it fails or does not.
              </Empty>
            }
            columns={[
              {
                title: 'Check',
                kind: 'main',
                cell: ({ id, name }) => <a href={`#/jobs/checks/${id}`}>{name}</a>,
              },
              { title: 'Status', cell: (check) => <CheckBadge check={check} /> },
              { title: 'Expected', cell: describeTiming },
              { title: 'Last ping', kind: 'number', cell: ({ last_ping }) => <Age time={last_ping} /> },
              can('admin') && {
                title: 'Actions',
                kind: 'actions',
                cell: (check) => <Controls check={check} />,
              },
            ]}
          />
        )}
      </When>
    </Card>
  );
}
