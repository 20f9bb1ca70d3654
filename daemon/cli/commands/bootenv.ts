import type { BootEnvironment } from '../../clients/library/api-types.js';
import { formatAge } from '../../common/human.js';
import { type Command, textFlag } from '../command.js';
import { connected, CONNECTION_FLAGS } from '../connection.js';

function pathOf(name: string): `/api/boot_environments/${string}` {
  return `/api/boot_environments/${encodeURIComponent(name)}`;
}

function toRow({
  name,
  running,
  active,
  active_once,
  mountpoint,
  space,
  created_at,
}: BootEnvironment): string[] {
  const roles = [running && 'running', active && 'default', active_once && 'next boot'].filter(Boolean);
  return [
    name,
    roles.join(', ') || '-',
    mountpoint ?? '-',
    space,
    created_at === null ? '-' : formatAge(created_at),
  ];
}

export const command: Command = {
  summary: "Manage a FreeBSD host's boot environments",
  flags: CONNECTION_FLAGS,
  bare: 'list',
  subcommands: {
    list: {
      summary: 'List them, newest first',
      run: connected(({ out }) => async (client) => {
        const list = await client.api('GET', '/api/boot_environments/');
        out.result(list, () => {
          if (list.supported)
            out.table(['NAME', 'ACTIVE', 'MOUNTED', 'SPACE', 'CREATED'], list.boot_environments.map(toRow));
          else out.line('This host has no boot environments, which need bectl and a root on ZFS');
        });
      }),
    },
    create: {
      summary: 'Create one as a copy of the system that runs',
      args: '<name>',
      flags: { from: { value: 'NAME', help: 'Copy this boot environment instead' } },
      run: connected((invocation, name: string) => async (client) => {
        const created = await client.api('POST', '/api/boot_environments/', {
          name,
          source: textFlag(invocation, 'from'),
        });
        invocation.out.result(created, () => invocation.out.line(`Created ${name}`));
      }),
    },
    rename: {
      summary: 'Give one another name',
      args: '<name> <new-name>',
      run: connected(({ out }, name: string, newName: string) => async (client) => {
        const renamed = await client.api('POST', `${pathOf(name)}/rename`, { name: newName });
        out.result(renamed, () => out.line(`Renamed ${name} to ${newName}`));
      }),
    },
    activate: {
      summary: 'Boot from one after the next reboot',
      args: '<name>',
      flags: { once: { help: 'For that boot alone' } },
      run: connected(({ out, flags }, name: string) => async (client) => {
        const once = flags.once === true;
        const activated = await client.api('POST', `${pathOf(name)}/activate`, { once });
        out.result(activated, () =>
          out.line(`The host boots from ${name} ${once ? 'next time only' : 'from now on'}`),
        );
      }),
    },
    mount: {
      summary: 'Mount one on an empty folder, or on a new one, and print where',
      args: '<name> [folder]',
      run: connected(({ out }, name: string, mountpoint?: string) => async (client) => {
        const mounted = await client.api('POST', `${pathOf(name)}/mount`, { mountpoint });
        out.result(mounted, () => out.line(mounted.mountpoint ?? ''));
      }),
    },
    unmount: {
      summary: 'Unmount one',
      args: '<name>',
      flags: { force: { help: 'Also while files are open' } },
      run: connected(({ out, flags }, name: string) => async (client) => {
        const unmounted = await client.api('POST', `${pathOf(name)}/unmount`, {
          force: flags.force === true,
        });
        out.result(unmounted, () => out.line(`Unmounted ${name}`));
      }),
    },
    destroy: {
      summary: 'Destroy one that the host neither runs nor will boot from',
      args: '<name>',
      flags: { force: { help: 'Unmount it first' } },
      run: connected(({ out, flags }, name: string) => async (client) => {
        await client.api('DELETE', `${pathOf(name)}?force=${flags.force === true}`);
        out.result({ name }, () => out.line(`Destroyed ${name}`));
      }),
    },
  },
};
