import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { DeckhandClient } from '../../../library/client.js';
import { useQuery, useSession } from '../../data/hooks.js';
import { Button } from '../../ui/button.js';
import { openDialog } from '../../ui/dialog.js';
import { NumberField, SecretField, SelectField, TextField } from '../../ui/fields.js';
import { confirmFirst, type Entries, FormDialog } from '../../ui/form.js';
import { Card } from '../../ui/layout.js';
import { NewButton } from '../../ui/model-actions.js';
import { When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import type { Option as SetOption } from '../../data/models.js';

const KINDS = {
  str: 'Text',
  int: 'Whole number',
  float: 'Number',
  bool: 'True or false',
  password: 'Password',
};
const LANGUAGES = { en: 'English', es: 'Español', de: 'Deutsch', it: 'Italiano' };

/** The options that the daemon acts on. They are listed even when not set. */
const BUILT_IN = new Map([
  ['timezone', 'The time zone of schedules and notifications'],
  ['language', 'The language of notifications'],
]);

/** One that is not set has no value. */
type Option = Omit<SetOption, 'value'> & Partial<Pick<SetOption, 'value'>>;

function pathOf(key: string): `/api/options/${string}` {
  return `/api/options/${encodeURIComponent(key)}`;
}

/** The list has no kinds, and a password reads as `true` there. */
async function readOptions(client: DeckhandClient): Promise<Option[]> {
  const set = await client.api('GET', '/api/options/');
  const keys = [...new Set([...BUILT_IN.keys(), ...Object.keys(set)])];
  return Promise.all(
    keys.map(async (key) => {
      const value = set[key];
      return value === undefined || typeof value === 'string'
        ? { key, kind: 'str', value }
        : client.api('GET', pathOf(key));
    }),
  );
}

function ValueField({ option: { key, kind, value } }: { option: Option }): VNode {
  const field = { label: 'Value', name: 'value', hint: BUILT_IN.get(key) };
  const text = String(value ?? '');
  if (key === 'language') return <SelectField {...field} value={text} choices={Object.entries(LANGUAGES)} />;
  if (key === 'timezone')
    return (
      <TextField
        {...field}
        required
        value={text}
        placeholder="Europe/Berlin"
        suggestions={['UTC', ...Intl.supportedValuesOf('timeZone')]}
      />
    );
  if (kind === 'password')
    return <SecretField {...field} required hint="It is stored as a hash, and never shown." />;
  if (kind === 'bool')
    return <SelectField {...field} value={text} choices={Object.entries({ true: 'True', false: 'False' })} />;
  if (kind === 'str') return <TextField {...field} value={text} />;
  return (
    <NumberField
      {...field}
      required
      isSigned
      hasFraction={kind === 'float'}
      value={typeof value === 'number' ? value : null}
    />
  );
}

function valueOf(entries: Entries, kind: string): SetOption['value'] {
  if (kind === 'bool') return entries.text('value') === 'true';
  return kind === 'int' || kind === 'float' ? (entries.number('value') ?? NaN) : entries.exact('value');
}

function OptionEditor({ option }: { option?: Option }): VNode {
  const { client } = useSession();
  const [kind, setKind] = useState(option?.kind ?? 'str');
  const save = (entries: Entries): Promise<unknown> =>
    client.api('PUT', pathOf(option?.key ?? entries.text('key')), { kind, value: valueOf(entries, kind) });
  return (
    <FormDialog title={option ? `Set ${option.key}` : 'New option'} submit="Save" onSubmit={save}>
      {!option && <TextField label="Key" name="key" required />}
      {!option && (
        <SelectField
          label="Kind"
          name="kind"
          choices={Object.entries(KINDS)}
          onChange={(chosen) => setKind(chosen as Option['kind'])}
        />
      )}
      <ValueField key={kind} option={option ?? { key: '', kind }} />
    </FormDialog>
  );
}

function Actions({ option }: { option: Option }): VNode {
  const { client } = useSession();
  const { key, value } = option;
  const clear = (): void =>
    confirmFirst({
      title: `Clear ${key}?`,
      text: 'Whatever reads it falls back to its default.',
      verb: 'Clear',
      act: () => client.api('DELETE', pathOf(key)),
    });
  return (
    <>
      <Button
        look="quiet"
        icon="edit"
        label={`Set ${key}`}
        onClick={() => openDialog(<OptionEditor option={option} />)}
      />
      <Button
        look="quiet"
        icon="remove"
        label={`Clear ${key}`}
        disabled={value === undefined}
        onClick={clear}
      />
    </>
  );
}

function Value({ option: { kind, value } }: { option: Option }): VNode {
  if (value === undefined) return <span class="muted">Not set</span>;
  return kind === 'password' ? <span class="muted">A password is set</span> : <code>{String(value)}</code>;
}

export function Options(): VNode {
  const isAdmin = useSession().can('admin');
  return (
    <Card title="Options" actions={isAdmin && <NewButton dialog={<OptionEditor />}>New option</NewButton>}>
      <p class="muted">
        The daemon acts on the first two. Any others are yours, for scripts and other clients to read.
      </p>
      <When loaded={useQuery('options', { read: readOptions, staleOn: ['Option'] })}>
        {(options) => (
          <Table
            label="Options"
            rows={options}
            keyOf={({ key }) => key}
            columns={[
              {
                title: 'Option',
                kind: 'main',
                cell: ({ key }) => [key, <small class="line">{BUILT_IN.get(key)}</small>],
              },
              { title: 'Value', cell: (option) => <Value option={option} /> },
              isAdmin && { title: 'Actions', kind: 'actions', cell: (option) => <Actions option={option} /> },
            ]}
          />
        )}
      </When>
    </Card>
  );
}
