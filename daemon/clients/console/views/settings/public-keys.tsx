import type { VNode } from 'preact';
import type { DeckhandClient } from '../../../library/client.js';
import type { IdMap } from '../../../library/messages.js';
import { useQuery, useSession } from '../../data/hooks.js';
import { Button } from '../../ui/button.js';
import { LinesField, TextField } from '../../ui/fields.js';
import { confirmFirst, type Entries, FormDialog } from '../../ui/form.js';
import { Card } from '../../ui/layout.js';
import { NewButton } from '../../ui/model-actions.js';
import { When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { Age } from '../../ui/time.js';

const CLASS = 'rpc/settings';

interface PublicKey {
  readonly user: string;
  /** Base64 of its PEM. */
  readonly encoded: string;
  readonly name: string;
  readonly registeredAt: number;
}

/** An admin gets everybody's keys, and others their own. Each comes as lines of `Label: value`. */
async function readKeys(client: DeckhandClient): Promise<PublicKey[]> {
  const byUser = await client.call<IdMap<IdMap<string>>>(CLASS, { action: 'list_ssl_certs' });
  return Object.entries(byUser).flatMap(([user, keys]) =>
    Object.entries(keys).map(([encoded, description]) => {
      const line = (label: string): string =>
        new RegExp(`^${label}: (.*)$`, 'm').exec(description)?.[1] ?? '';
      return {
        user,
        encoded,
        name: line('Nickname') || 'unnamed key',
        registeredAt: Date.parse(line('Date Registered')) / 1000,
      };
    }),
  );
}

function Register({ onDone }: { onDone: () => void }): VNode {
  const { client, user } = useSession();
  const register = async (entries: Entries): Promise<void> => {
    const pem = `${entries.text('pem')}\n`;
    if (!/^-----BEGIN (RSA )?PUBLIC KEY-----[\s!-~]+$/.test(pem)) {
      throw new Error('This must start with -----BEGIN PUBLIC KEY-----. Never paste a private key.');
    }
    await client.call(CLASS, {
      action: 'register_ssl_cert',
      pub_key: btoa(pem),
      nickname: entries.text('name'),
    });
    onDone();
  };
  return (
    <FormDialog title={`Register a key for ${user.username}`} submit="Register" onSubmit={register}>
      <TextField label="Name" name="name" required placeholder="laptop" />
      <LinesField
        label="Public key"
        name="pem"
        required
        isCode
        hint="An RSA key, as openssl rsa -pubout prints it."
      />
    </FormDialog>
  );
}

export function PublicKeys(): VNode {
  const { client } = useSession();
  const keys = useQuery('public keys', { read: readKeys, staleOn: ['User'], everySeconds: 60 });
  const revoke = ({ user, name, encoded }: PublicKey): void =>
    confirmFirst({
      title: `Revoke ${name} of ${user}?`,
      text: 'It stops working at once, also through a bridge.',
      verb: 'Revoke',
      act: () => client.call(CLASS, { action: 'revoke_ssl_cert', pub_key: encoded, user }).then(keys.refresh),
    });
  return (
    <Card
      title="Public keys"
      actions={<NewButton dialog={<Register onDone={keys.refresh} />}>Register a key</NewButton>}
    >
      <When loaded={keys}>
        {(all) => (
          <Table
            label="Public keys"
            rows={all}
            keyOf={({ user, encoded }) => user + encoded}
            empty={
              <p class="muted">
                None yet. SysAdm clients, and clients behind a bridge, log in with a registered key.
              </p>
            }
            columns={[
              { title: 'Key', kind: 'main', cell: ({ name }) => name },
              { title: 'User', cell: ({ user }) => user },
              { title: 'Registered', cell: (key) => <Age time={key.registeredAt} /> },
              {
                title: 'Actions',
                kind: 'actions',
                cell: (key) => (
                  <Button
                    look="quiet"
                    icon="remove"
                    label={`Revoke ${key.name}`}
                    onClick={() => revoke(key)}
                  />
                ),
              },
            ]}
          />
        )}
      </When>
    </Card>
  );
}
