import type { VNode } from 'preact';
import type { IdMap } from '../../../library/messages.js';
import { useQuery, useSession } from '../../data/hooks.js';
import { MODEL_PATHS, type User, type ApiKey } from '../../data/models.js';
import { Button } from '../../ui/button.js';
import { Copyable } from '../../ui/copyable.js';
import { Dialog, openDialog } from '../../ui/dialog.js';
import { TextField } from '../../ui/fields.js';
import { confirmFirst, type Entries, FormDialog } from '../../ui/form.js';
import { Notice, When } from '../../ui/status.js';
import { Age } from '../../ui/time.js';

function keysPath({ id }: User): `/api/users/${number}/keys` {
  return `${MODEL_PATHS.User}${id}/keys`;
}

export function NewKey({ user }: { user: User }): VNode {
  const { client } = useSession();
  const create = async (entries: Entries): Promise<void> => {
    const { key } = await client.api('POST', keysPath(user), { name: entries.text('name') });
    openDialog(
      <Dialog title={`The new key of ${user.username}`}>
        <Notice tone="warn">Copy it now. The daemon keeps only its hash, and cannot show it again.</Notice>
        <Copyable text={key} />
      </Dialog>,
    );
  };
  return (
    <FormDialog title={`New key for ${user.username}`} submit="Create" onSubmit={create}>
      <TextField
        label="Name"
        name="name"
        placeholder="laptop"
        hint="Optional. It tells the keys apart when one is to be revoked."
      />
    </FormDialog>
  );
}

function Key({ user, apiKey }: { user: User; apiKey: ApiKey }): VNode {
  const { client } = useSession();
  const name = apiKey.name || `key ${apiKey.id}`;
  const revoke = (): void =>
    confirmFirst({
      title: `Revoke ${name} of ${user.username}?`,
      text: 'It stops working at once, and whoever is logged in with it is logged out.',
      verb: 'Revoke',
      act: () => client.api('DELETE', `${keysPath(user)}/${apiKey.id}`),
    });
  return (
    <li>
      <span>
        {name}{' '}
        <small>
          made <Age time={apiKey.created_at} />
        </small>
      </span>
      <Button look="quiet" icon="close" label={`Revoke ${name}`} onClick={revoke} />
    </li>
  );
}

export function Keys({ user }: { user: User }): VNode {
  return (
    <When loaded={useQuery(keysPath(user), { staleOn: ['ApiKey'] })}>
      {(keys) =>
        Object.keys(keys).length === 0 ? (
          <span class="muted">None, so no way to log in</span>
        ) : (
          <ul class="keys">
            {Object.values(keys).map((each) => (
              <Key key={each.id} user={user} apiKey={each} />
            ))}
          </ul>
        )
      }
    </When>
  );
}
