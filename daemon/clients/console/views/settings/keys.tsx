import type { VNode } from 'preact';
import { useQuery, useSession } from '../../data/hooks.js';
import { MODEL_PATHS, type User, type ApiKey } from '../../data/models.js';
import { Button } from '../../ui/button.js';
import { Copyable } from '../../ui/copyable.js';
import { Dialog, openDialog } from '../../ui/dialog.js';
import { SelectField, TextField } from '../../ui/fields.js';
import { confirmFirst, type Entries, FormDialog } from '../../ui/form.js';
import { Badge, Notice, When } from '../../ui/status.js';
import { Age, useNow } from '../../ui/time.js';

const LIFETIMES = [
  ['', 'Never'],
  ['1', 'In a day'],
  ['7', 'In a week'],
  ['30', 'In 30 days'],
  ['90', 'In 90 days'],
  ['365', 'In a year'],
] as const;

function keysPath({ id }: User): `/api/users/${number}/keys` {
  return `${MODEL_PATHS.User}${id}/keys`;
}

export function NewKey({ user }: { user: User }): VNode {
  const { client } = useSession();
  const create = async (entries: Entries): Promise<void> => {
    const days = Number(entries.text('days'));
    const expires_at = days === 0 ? null : Math.round(Date.now() / 1000) + days * 86_400;
    const { key } = await client.api('POST', keysPath(user), { name: entries.text('name'), expires_at });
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
      <SelectField label="Expires" name="days" choices={LIFETIMES} value="" />
    </FormDialog>
  );
}

function Key({ user, apiKey }: { user: User; apiKey: ApiKey }): VNode {
  const { client } = useSession();
  const name = apiKey.name || `key ${apiKey.id}`;
  const hasExpired = (apiKey.expires_at ?? Infinity) <= useNow();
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
        {name} {hasExpired && <Badge tone="warn">Expired</Badge>}
        <small class="line">
          made <Age time={apiKey.created_at} />, last used <Age time={apiKey.last_used_at} />
          {apiKey.expires_at !== null && !hasExpired && (
            <>
              , expires <Age time={apiKey.expires_at} />
            </>
          )}
        </small>
      </span>
      <Button look="quiet" icon="close" label={`Revoke ${name}`} onClick={revoke} />
    </li>
  );
}

export function Keys({ user }: { user: User }): VNode {
  return (
    <When loaded={useQuery(keysPath(user), { staleOn: ['ApiKey'], everySeconds: 60 })}>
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
