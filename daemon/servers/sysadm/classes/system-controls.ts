import { z } from 'zod';
import { listDevices } from '../../../features/system/hardware.js';
import type { Power } from '../../../features/system/power.js';
import { holdsSecret, MAX_SYSCTL_VALUE, type Sysctls } from '../../../features/system/sysctls.js';
import type { PowerAction } from '../../../platform/host/system/shutdown.js';
import { type Action, action } from '../declare.js';
import { oneOrMore } from './one-or-more.js';

const MAX_SYSCTL_NAMES = 100;

/** The original leaves out a field that has no value. */
function present(fields: Readonly<Record<string, string>>): object {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== ''));
}

/** The actions of `sysadm/systemmanager` for power, sysctls and devices. */
export function systemControlActions(power: Power, sysctls: Sysctls): Record<string, Action> {
  // The original client asks nothing and sends no argument, so running jobs cannot hold these back.
  const shutDown = (name: PowerAction, summary: string): Action =>
    action({
      level: 'admin',
      writes: true,
      // An action without fields would let a `dry_run` pass unread.
      input: z.strictObject({}),
      audit: { summary },
      async run(_input, { caller }) {
        await power.shutDown(name, { username: caller.username, force: true });
        return { [name]: { response: 'true' } };
      },
    });

  return {
    reboot: shutDown('reboot', 'Reboot the host'),
    halt: shutDown('halt', 'Halt the host'),
    sysctllist: action({
      level: 'audit',
      writes: false,
      input: z.object({}),
      async run(_input, { caller }) {
        const entries = (await sysctls.list(caller.level)).map(
          ({ name, value, ...about }) => [name, { value, ...present(about) }] as const,
        );
        return { sysctllist: Object.fromEntries(entries) };
      },
    }),
    getsysctl: action({
      level: 'audit',
      writes: false,
      input: z.object({ sysctl: oneOrMore(MAX_SYSCTL_NAMES) }),
      async run({ sysctl: names }, { caller }) {
        const values = new Map<string, string>();
        for (const asked of new Set(names)) {
          for (const { name, value } of await sysctls.read(asked, caller.level)) values.set(name, value);
        }
        return { getsysctl: Object.fromEntries(values) };
      },
    }),
    setsysctl: action({
      level: 'admin',
      writes: true,
      input: z.object({
        sysctl: z.string().max(255),
        value: z.union(
          [z.string().max(MAX_SYSCTL_VALUE), z.int().transform(String)],
          'must be text or a whole number',
        ),
      }),
      audit: {
        summary: 'Set a sysctl',
        object: ({ sysctl }) => sysctl,
        show: ['sysctl', 'new_value'],
        values: ({ sysctl, value }) => ({ [holdsSecret(sysctl) ? 'secret' : 'new_value']: value }),
      },
      async run({ sysctl, value }) {
        const change = await sysctls.set(sysctl, value);
        return {
          setsysctl: { sysctl, value, response: `${sysctl}: ${change.old_value} -> ${change.value}` },
        };
      },
    }),
    deviceinfo: action({
      level: 'audit',
      writes: false,
      input: z.object({}),
      async run() {
        const entries = (await listDevices()).map(({ name, ...rest }) => [name, present(rest)] as const);
        return { deviceinfo: Object.fromEntries(entries) };
      },
    }),
  };
}
