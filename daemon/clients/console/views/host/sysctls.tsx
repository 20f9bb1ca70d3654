import type { VNode } from 'preact';
import type { Sysctl } from '../../../library/api-types.js';
import { useCell } from '../../data/cell.js';
import { useQuery, useSession } from '../../data/hooks.js';
import { route, setQuery } from '../../data/route.js';
import { Button } from '../../ui/button.js';
import { openDialog } from '../../ui/dialog.js';
import { SearchBox, TextField } from '../../ui/fields.js';
import { FormDialog } from '../../ui/form.js';
import { Card } from '../../ui/layout.js';
import { Empty, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { matches } from '../../ui/text.js';
import { toast } from '../../ui/toasts.js';

export function Sysctls(): VNode {
  const { client, can } = useSession();
  const { search = '' } = useCell(route).query;
  const loaded = useQuery('/api/sysctls/');
  const set = async (name: string, value: string): Promise<void> => {
    const change = await client.api('PUT', `/api/sysctls/${encodeURIComponent(name)}`, { value });
    toast(`${name} is now ${change.value}`);
    loaded.refresh();
  };
  const edit = ({ name, value, description }: Sysctl): void =>
    openDialog(
      <FormDialog
        title={`Set ${name}`}
        submit="Set"
        onSubmit={(entries) => set(name, entries.exact('value'))}
      >
        {description && <p>{description}</p>}
        <TextField
          label="Value"
          name="value"
          value={value}
          hint="It takes effect at once, and holds until the next boot. To keep it, put it into sysctl.conf."
        />
      </FormDialog>,
    );
  return (
    <Card>
      <div class="filters">
        <SearchBox label="Search sysctls" value={search} onChange={(text) => setQuery({ search: text })} />
      </div>
      <When loaded={loaded}>
        {(all) => (
          <Table
            label="Sysctls"
            rows={Object.values(all).filter(({ name, description }) => matches(search, name, description))}
            keyOf={({ name }) => name}
            empty={<Empty icon="host" title="No sysctl that can be set matches" />}
            columns={[
              {
                title: 'Name',
                kind: 'main',
                cell: ({ name, description }) => [<code>{name}</code>, ' ', <small>{description}</small>],
              },
              { title: 'Value', cell: ({ value }) => <code>{value}</code> },
              can('admin') && {
                title: 'Actions',
                kind: 'actions',
                cell: (each) => (
                  <Button look="quiet" icon="edit" label={`Set ${each.name}`} onClick={() => edit(each)} />
                ),
              },
            ]}
          />
        )}
      </When>
    </Card>
  );
}
