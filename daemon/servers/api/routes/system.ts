import { hostname } from 'node:os';
import { z } from 'zod';
import { listDevices, listInterfaces } from '../../../features/system/hardware.js';
import type { Power } from '../../../features/system/power.js';
import { holdsSecret, MAX_SYSCTL_VALUE, type Sysctls } from '../../../features/system/sysctls.js';
import type { PowerAction } from '../../../platform/host/system/shutdown.js';
import { flagParam, timestamp } from '../fields.js';
import { type Route, route } from '../route.js';

const text = z.string();

const runningWork = z
  .object({
    job_id: z.int(),
    name: text,
    is_transfer: z.boolean(),
    description: text.describe("What a transfer copies, or a job's first command"),
    username: text,
    started_at: timestamp,
  })
  .meta({ title: 'RunningWork' });

const sysctl = z.object({ name: text, value: text, type: text, description: text }).meta({ title: 'Sysctl' });

const device = z
  .object({ name: text, address: text, class: text, subclass: text, vendor: text, device: text })
  .meta({ title: 'PciDevice' });

const networkInterface = z
  .object({
    name: text,
    description: text,
    mac: text,
    mtu: z.int(),
    is_up: z.boolean(),
    has_carrier: z.boolean().nullable(),
    wireless: z.object({ ssid: text, bssid: text, channel: text, country: text }).nullable(),
    addresses: z.array(z.object({ family: z.enum(['ipv4', 'ipv6']), address: text, prefix: z.int() })),
    gateways: z.array(text).describe('Of the default routes through it'),
    settings: z
      .object({
        dhcp: z.boolean(),
        parent: text,
        ipv4: text,
        netmask: text,
        ipv6: text,
        gateway: text,
        wpa: z.boolean(),
      })
      .describe('From rc.conf on FreeBSD, and from the addresses on Linux'),
  })
  .meta({ title: 'NetworkInterface' });

function byName<Item extends { readonly name: string }>(items: readonly Item[]): Record<string, Item> {
  return Object.fromEntries(items.map((item) => [item.name, item]));
}

export function powerRoutes(power: Power): Route[] {
  const shutDown = (action: PowerAction, summary: string): Route =>
    route({
      method: 'POST',
      path: `/api/power/${action}`,
      level: 'admin',
      summary,
      query: z.object({ force: flagParam }),
      status: 202,
      response: z.object({ interrupted: z.array(runningWork) }),
      refusals: ['conflict', 'failedDependency'],
      handle: async ({ query, caller }) => ({
        interrupted: await power.shutDown(action, { username: caller.username, force: query.force }),
      }),
    });
  return [
    route({
      method: 'GET',
      path: '/api/power/',
      level: 'audit',
      summary: 'Whether the host can be shut down, and the jobs and transfers that this would interrupt',
      response: z
        .object({ hostname: text, obstacle: text.nullable(), running: z.array(runningWork) })
        .meta({ title: 'PowerState' }),
      refusals: ['failedDependency'],
      async handle({ locale }) {
        const obstacle = await power.obstacle();
        return {
          hostname: hostname(),
          obstacle: obstacle ? locale.text(obstacle) : null,
          running: power.runningWork(),
        };
      },
    }),
    shutDown('reboot', 'Reboot the host'),
    shutDown('halt', 'Halt the host'),
  ];
}

export function sysctlRoutes(sysctls: Sysctls): Route[] {
  return [
    route({
      method: 'GET',
      path: '/api/sysctls/',
      level: 'audit',
      summary: 'The sysctls that can be set, by name',
      response: z.record(text, sysctl),
      refusals: ['conflict', 'failedDependency'],
      handle: async ({ caller }) => byName(await sysctls.list(caller.level)),
    }),
    route({
      method: 'GET',
      path: '/api/sysctls/{sysctl}',
      level: 'audit',
      summary: 'One sysctl or all of a branch, by name, read-only ones too',
      response: z.record(text, sysctl),
      refusals: ['conflict', 'failedDependency'],
      handle: async ({ params, caller }) => byName(await sysctls.read(params.sysctl, caller.level)),
    }),
    route({
      method: 'PUT',
      path: '/api/sysctls/{sysctl}',
      level: 'admin',
      summary: 'Set a sysctl until the next boot',
      body: z.strictObject({ value: z.union([text.max(MAX_SYSCTL_VALUE), z.int()]) }),
      response: z.object({ name: text, old_value: text, value: text }).meta({ title: 'SysctlChange' }),
      refusals: ['conflict', 'failedDependency'],
      audit: {
        object: ({ params }) => params.sysctl,
        show: ['old_value', 'new_value'],
        old: () => undefined,
        values: ({ params, body }, answer) =>
          holdsSecret(params.sysctl)
            ? { secret: '' }
            : { old_value: answer?.old_value, new_value: answer?.value ?? body.value },
      },
      handle: ({ params, body }) => sysctls.set(params.sysctl, String(body.value)),
    }),
  ];
}

export function hardwareRoutes(): Route[] {
  return [
    route({
      method: 'GET',
      path: '/api/devices/',
      level: 'audit',
      summary: "The host's PCI devices, by name",
      response: z.record(text, device),
      refusals: ['failedDependency'],
      handle: async () => byName(await listDevices()),
    }),
    route({
      method: 'GET',
      path: '/api/network/',
      level: 'audit',
      summary: "The host's network interfaces, by name",
      response: z.record(text, networkInterface),
      refusals: ['failedDependency'],
      handle: async () => byName(await listInterfaces()),
    }),
  ];
}
