import type { VNode } from 'preact';
import type { BootEnvironment } from '../../../library/api-types.js';
import { useQuery, useSession } from '../../data/hooks.js';
import { Button } from '../../ui/button.js';
import { openDialog } from '../../ui/dialog.js';
import { CheckField, SelectField, TextField } from '../../ui/fields.js';
import { confirmFirst, type Entries, FormDialog } from '../../ui/form.js';
import { Card } from '../../ui/layout.js';
import { Badge, Empty, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { Age } from '../../ui/time.js';

const NAME_HINT = 'Letters, digits and . _ : -';

function Actions({ environment, refresh }: { environment: BootEnvironment; refresh: () => void }): VNode {
  const { client } = useSession();
  const { name, running, active, active_once: isNext, mountpoint } = environment;
  const path = `/api/boot_environments/${encodeURIComponent(name)}` as const;
  const activate = (): void =>
    openDialog(
      <FormDialog
        title={`Activate ${name}`}
        submit="Activate"
        onSubmit={(entries) =>
          client.api('POST', `${path}/activate`, { once: entries.isChecked('once') }).finally(refresh)
        }
      >
        <p>After its next reboot the host runs the system as it is in {name}. Nothing changes until then.</p>
        <CheckField label="For that boot alone" name="once" />
      </FormDialog>,
    );
  const rename = (): void =>
    openDialog(
      <FormDialog
        title={`Rename ${name}`}
        submit="Rename"
        onSubmit={(entries) =>
          client.api('POST', `${path}/rename`, { name: entries.text('name') }).finally(refresh)
        }
      >
        <TextField label="Name" name="name" required value={name} hint={NAME_HINT} />
      </FormDialog>,
    );
  const destroy = (): void =>
    confirmFirst({
      title: `Destroy ${name}?`,
      text: 'The host can then no longer boot from it. This cannot be undone.',
      verb: 'Destroy',
      act: () => client.api('DELETE', path).finally(refresh),
    });
  const toggleMount = (): Promise<unknown> =>
    (mountpoint === null
      ? client.api('POST', `${path}/mount`, {})
      : client.api('POST', `${path}/unmount`, {})
    ).finally(refresh);
  return (
    <>
      <Button look="quiet" onClick={activate}>
        Activate
      </Button>
      {!running && (
        <Button look="quiet" onClick={toggleMount}>
          {mountpoint === null ? 'Mount' : 'Unmount'}
        </Button>
      )}
      {!isNext && <Button look="quiet" icon="edit" label={`Rename ${name}`} onClick={rename} />}
      {!running && !active && !isNext && mountpoint === null && (
        <Button look="quiet" icon="remove" label={`Destroy ${name}`} onClick={destroy} />
      )}
    </>
  );
}

function Roles({ environment: { running, active, active_once } }: { environment: BootEnvironment }): VNode {
  if (!running && !active && !active_once) return <>–</>;
  return (
    <span class="row">
      {running && <Badge tone="good">Running</Badge>}
      {active && <Badge tone={running ? 'plain' : 'warn'}>Default</Badge>}
      {active_once && <Badge tone="warn">Next boot</Badge>}
    </span>
  );
}

export function BootEnvironments(): VNode {
  const { client, can } = useSession();
  const list = useQuery('/api/boot_environments/', { everySeconds: 30 });
  const { supported = false, boot_environments: all = [] } = list.data ?? {};
  const create = (entries: Entries): Promise<unknown> =>
    client
      .api('POST', '/api/boot_environments/', { name: entries.text('name'), source: entries.exact('source') })
      .finally(list.refresh);
  const askForName = (): void =>
    openDialog(
      <FormDialog title="New boot environment" submit="Create" onSubmit={create}>
        <TextField label="Name" name="name" required hint={NAME_HINT} />
        <SelectField
          label="Copy of"
          name="source"
          choices={all.map(({ name }) => [name, name])}
          value={all.find(({ running }) => running)?.name}
        />
      </FormDialog>,
    );
  return (
    <Card
      title="Boot environments"
      actions={
        supported &&
        can('admin') && (
          <Button icon="plus" onClick={askForName}>
            New boot environment
          </Button>
        )
      }
    >
      <When loaded={list}>
        {() => (
          <Table
            label="Boot environments"
            rows={all}
            keyOf={({ name }) => name}
            empty={
              <Empty icon="host" title="This host has no boot environments">
                They need FreeBSD's bectl and a root on ZFS.
              </Empty>
            }
            columns={[
              { title: 'Name', kind: 'main', cell: ({ name }) => name },
              { title: 'Active', cell: (environment) => <Roles environment={environment} /> },
              { title: 'Mounted at', cell: ({ mountpoint }) => mountpoint ?? '–' },
              { title: 'Space', kind: 'number', cell: ({ space }) => space },
              {
                title: 'Created',
                cell: ({ created_at: time }) => (time === null ? '–' : <Age time={time} />),
              },
              can('admin') && {
                title: 'Actions',
                kind: 'actions',
                cell: (environment) => <Actions environment={environment} refresh={list.refresh} />,
              },
            ]}
          />
        )}
      </When>
    </Card>
  );
}
