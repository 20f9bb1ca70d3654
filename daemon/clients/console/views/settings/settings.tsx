import type { VNode } from 'preact';
import { useSession } from '../../data/hooks.js';
import { useIsFleet } from '../../data/hosts.js';
import { TabbedPage } from '../../ui/layout.js';
import { Channels } from './channels.js';
import { Machines } from './machines.js';
import { Maintenance } from './maintenance.js';
import { Options } from './options.js';
import { PublicKeys } from './public-keys.js';
import { Users } from './users.js';

export function Settings(): VNode {
  const isAdmin = useSession().can('admin');
  const isFleet = useIsFleet();
  return (
    <TabbedPage
      title="Settings"
      tabs={[
        isAdmin && { name: 'users', label: 'Users', View: Users },
        { name: 'channels', label: 'Channels', View: Channels },
        { name: 'options', label: 'Options', View: Options },
        { name: 'machines', label: 'Machines', View: Machines },
        isAdmin && { name: 'backup', label: 'Backup', View: Maintenance },
        (!isAdmin || isFleet) && { name: 'keys', label: 'Keys', View: PublicKeys },
      ]}
    />
  );
}
