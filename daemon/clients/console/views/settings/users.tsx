import type { VNode } from 'preact';
import { type Level, LEVELS } from '../../../../common/levels.js';
import { useModels, useSession } from '../../data/hooks.js';
import { useIsFleet } from '../../data/hosts.js';
import { LEVEL_NAMES } from '../../data/level-names.js';
import { MODEL_PATHS, type User } from '../../data/models.js';
import { Button } from '../../ui/button.js';
import { openDialog } from '../../ui/dialog.js';
import { SelectField, TextField } from '../../ui/fields.js';
import { Card } from '../../ui/layout.js';
import { EditAndDelete, Editor, NewButton } from '../../ui/model-actions.js';
import { Badge, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { sortedBy } from '../../ui/text.js';
import { Keys, NewKey } from './keys.js';
import { PublicKeys } from './public-keys.js';

const RIGHTS: Readonly<Record<Level, string>> = {
  audit: 'reads everything',
  shop: 'also dismisses alerts and counts stock',
  plan: 'also edits machines and inventory',
  admin: 'does everything on the host',
};

function UserEditor({ user }: { user?: User }): VNode {
  return (
    <Editor
      noun="user"
      path={MODEL_PATHS.User}
      object={user}
      fieldsOf={(entries) => ({ username: entries.text('username'), access_level: entries.text('level') })}
    >
      <TextField label="User name" name="username" required value={user?.username} />
      <SelectField
        label="Level"
        name="level"
        value={user?.access_level}
        choices={LEVELS.map((level) => [level, `${LEVEL_NAMES[level]} (${level}): ${RIGHTS[level]}`])}
      />
    </Editor>
  );
}

function Actions({ user }: { user: User }): VNode {
  return (
    <>
      <Button onClick={() => openDialog(<NewKey user={user} />)}>New key</Button>
      <EditAndDelete
        name={user.username}
        path={`${MODEL_PATHS.User}${user.id}`}
        editor={<UserEditor user={user} />}
        consequence="Their keys stop working at once, and whoever is logged in with one is logged out."
      />
    </>
  );
}

function UserList(): VNode {
  const own = useSession().user.username;
  return (
    <Card title="Users and API keys" actions={<NewButton dialog={<UserEditor />}>New user</NewButton>}>
      <p class="muted">
        These users log in with API keys. Accounts of the host log in with their password, and need no entry
        here.
      </p>
      <When loaded={useModels('User')}>
        {(users) => (
          <Table
            label="Users"
            rows={sortedBy(users, ({ username }) => username)}
            keyOf={({ id }) => id}
            columns={[
              {
                title: 'User',
                kind: 'main',
                cell: ({ username }) => [username, ' ', username === own && <Badge tone="busy">You</Badge>],
              },
              {
                title: 'Level',
                cell: ({ access_level: level }) => [
                  `${LEVEL_NAMES[level]} (${level})`,
                  <small class="line">{RIGHTS[level]}</small>,
                ],
              },
              { title: 'Keys', cell: (user) => <Keys user={user} /> },
              { title: 'Actions', kind: 'actions', cell: (user) => <Actions user={user} /> },
            ]}
          />
        )}
      </When>
    </Card>
  );
}

/** Public keys belong to one host, so a fleet has a tab for them. */
export function Users(): VNode {
  const isFleet = useIsFleet();
  return (
    <>
      <UserList />
      {!isFleet && <PublicKeys />}
    </>
  );
}
