import type { VNode } from 'preact';
import type { ReplyOf } from '../../../library/operations.js';
import { useQuery, useSession } from '../../data/hooks.js';
import { Button } from '../../ui/button.js';
import { openDialog } from '../../ui/dialog.js';
import { CheckField, SelectField } from '../../ui/fields.js';
import { type Entries, FormDialog } from '../../ui/form.js';
import { Card } from '../../ui/layout.js';
import { Badge, Empty, Notice, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { capitalized, count } from '../../ui/text.js';
import { Age } from '../../ui/time.js';
import { UpdateHistory } from './updates-history.js';
import { UpdateSettings } from './updates-settings.js';

type Status = ReplyOf<'GET', '/api/updates/'>;
type Change = NonNullable<Status['packages']>[number];

const SCOPES = [
  ['all', 'Everything'],
  ['base', 'Only the base system'],
  ['packages', 'Only packages'],
] as const;

/** Security fixes first, and of those the base system's. */
function changesOf({ base, packages }: Status): Change[] {
  const ofBase = {
    name: 'FreeBSD base system',
    action: 'upgrade',
    installed: null,
    available: base,
    security: true,
  } as const;
  return [
    ...(base === null ? [] : [ofBase]),
    ...(packages ?? []).toSorted((a, b) => Number(b.security) - Number(a.security)),
  ];
}

function InstallDialog({ status, onStarted }: { status: Status; onStarted: () => void }): VNode {
  const { client } = useSession();
  const settings = useQuery('/api/updates/settings');
  const install = (entries: Entries): Promise<unknown> => {
    const scope = SCOPES.find(([value]) => value === entries.text('scope'))?.[0];
    // What was not listed is not installed.
    const listed = status.base === null ? 'packages' : 'all';
    return client
      .api('POST', '/api/updates/apply', { scope: scope ?? listed, snapshot: entries.isChecked('snapshot') })
      .then(onStarted);
  };
  return (
    <FormDialog title="Install updates" submit="Install" onSubmit={install} isBlocked={!settings.data}>
      <p>Services may be restarted as their packages are replaced. The host is not rebooted.</p>
      {status.base !== null && Boolean(status.packages?.length) && (
        <SelectField label="What to install" name="scope" choices={SCOPES} />
      )}
      <When loaded={settings}>
        {({ snapshot }) => (
          <CheckField label="Save the system first, if its root is on ZFS" name="snapshot" value={snapshot} />
        )}
      </When>
    </FormDialog>
  );
}

function Warnings({ status }: { status: Status }): VNode {
  const { error, security_error, end_of_life, unfixed, held_back, reboot_required, reboot_error } = status;
  return (
    <>
      {error !== null && (
        <Notice tone="bad">
          The check failed, so it is unknown what waits: {error}{' '}
          {status.check_job_id !== null && <a href={`#/jobs/${status.check_job_id}`}>See its output</a>}
        </Notice>
      )}
      {reboot_required && (
        <Notice tone="warn">
          A reboot is due, for installed updates to take effect. <a href="#/host/power">Go to Power</a>
        </Notice>
      )}
      {reboot_error !== null && (
        <Notice tone="warn">It is unknown whether a reboot is due: {reboot_error}</Notice>
      )}
      {end_of_life !== null && (
        <Notice tone="warn">{end_of_life} is past its end of life, and gets no more security fixes.</Notice>
      )}
      {security_error !== null && (
        <Notice tone="warn">It is unknown which packages need a security fix: {security_error}</Notice>
      )}
      {unfixed.length > 0 && <Notice tone="warn">Vulnerable, with no update: {unfixed.join(', ')}</Notice>}
      {held_back.length > 0 && <Notice tone="plain">Held back: {held_back.join(', ')}</Notice>}
    </>
  );
}

function Waiting({ status }: { status: Status }): VNode | null {
  const { packages, checked_at: checkedAt, job_id: jobId, security_fixes: fixes } = status;
  if (packages === null) {
    if (jobId !== null || checkedAt !== null) return null;
    return (
      <Empty icon="download" title="It is unknown what waits">
        There has been no check since the packages last changed.
      </Empty>
    );
  }
  const changes = changesOf(status);
  return (
    <>
      <p class="muted">
        {changes.length > 0 && `${count(changes.length, 'update')}, ${fixes} of them for security. `}
        Checked <Age time={checkedAt} />.
      </p>
      <Table
        label="Waiting updates"
        rows={changes}
        keyOf={({ name, action }) => `${action} ${name}`}
        empty={<Empty icon="check" title="No updates are waiting" />}
        columns={[
          { title: 'Name', kind: 'main', cell: ({ name }) => name },
          { title: 'Installed', cell: ({ installed }) => installed ?? '–' },
          { title: 'Available', cell: ({ available }) => available ?? '–' },
          {
            title: 'Kind',
            cell: ({ security, action }) =>
              security ? (
                <Badge tone="bad">Security fix</Badge>
              ) : (
                <Badge tone={action === 'remove' ? 'warn' : 'plain'}>{capitalized(action)}</Badge>
              ),
          },
        ]}
      />
    </>
  );
}

export function Updates(): VNode {
  const { client, can } = useSession();
  const query = useQuery('/api/updates/', { staleOn: ['Job'], everySeconds: 60 });
  const { data } = query;
  const isBusy = data?.job_id !== null;
  const actions = can('admin') && data && (
    <>
      <Button
        disabled={isBusy}
        onClick={() => client.api('POST', '/api/updates/check').finally(query.refresh)}
      >
        Check now
      </Button>
      {changesOf(data).length > 0 && (
        <Button
          look="primary"
          disabled={isBusy}
          onClick={() => openDialog(<InstallDialog status={data} onStarted={query.refresh} />)}
        >
          Install updates
        </Button>
      )}
    </>
  );
  return (
    <>
      <Card title="Updates" actions={actions}>
        <When loaded={query}>
          {(status) => (
            <>
              {status.job_id !== null && (
                <Notice tone="busy">
                  {status.status === 'updaterunning' ? 'Installing updates…' : 'Checking for updates…'}{' '}
                  <a href={`#/jobs/${status.job_id}`}>See the job</a>
                </Notice>
              )}
              <Warnings status={status} />
              {status.status !== 'updaterunning' && <Waiting status={status} />}
            </>
          )}
        </When>
      </Card>
      {data && <UpdateHistory version={`${data.job_id} ${data.checked_at}`} />}
      {data && <UpdateSettings />}
    </>
  );
}
