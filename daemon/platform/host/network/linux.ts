import { existsSync } from 'node:fs';
import { readlink } from 'node:fs/promises';
import { basename } from 'node:path';
import { z } from 'zod';
import { ProgramFailed, runProgram } from '../run.js';
import { type Address, netmaskOf, type NetworkInterface } from './types.js';

const links = z.array(
  z.object({
    ifname: z.string(),
    ifalias: z.string().optional(),
    flags: z.array(z.string()),
    mtu: z.number(),
    address: z.string().default(''),
    link_type: z.string().optional(),
    link: z.string().nullish(),
    linkinfo: z.object({ info_kind: z.string().optional() }).optional(),
    addr_info: z.array(
      z.object({
        family: z.string(),
        local: z.string().default(''),
        prefixlen: z.number(),
        scope: z.string().optional(),
        dynamic: z.boolean().optional(),
      }),
    ),
  }),
);

const hop = z.object({ dev: z.string().optional(), gateway: z.string().optional() });
const routes = z.array(hop.extend({ nexthops: z.array(hop).optional() }));

async function askIp<Answer>(schema: z.ZodType<Answer>, ...args: string[]): Promise<Answer> {
  const result = await runProgram('ip', ['-json', ...args]);
  try {
    return schema.parse(JSON.parse(result.stdout));
  } catch {
    throw new ProgramFailed('ip', { ...result, stderr: 'its output is not the JSON of iproute2' });
  }
}

/** Linux has many ways to store the settings, so these are read off the addresses: a leased one has a lifetime. */
export async function readLinuxInterfaces(): Promise<NetworkInterface[]> {
  const [all, routes4, routes6] = await Promise.all([
    askIp(links.min(1), '-details', 'address', 'show'),
    askIp(routes, '-4', 'route', 'show', 'default'),
    askIp(routes, '-6', 'route', 'show', 'default'),
  ]);
  const hops = [...routes4, ...routes6].flatMap((route) => route.nexthops ?? route);
  return Promise.all(
    all.map(async ({ ifname: name, flags, addr_info: infos, ...link }): Promise<NetworkInterface> => {
      const driver = await readlink(`/sys/class/net/${name}/device/driver`).catch(() => '');
      const gateways = hops.flatMap(({ dev, gateway }) => (dev === name && gateway ? gateway : []));
      const fixed = infos.filter(({ dynamic, scope }) => !dynamic && scope === 'global');
      const [fixed4, fixed6] = ['inet', 'inet6'].map((wanted) =>
        fixed.find(({ family }) => family === wanted),
      );
      const isWireless = existsSync(`/sys/class/net/${name}/phy80211`);
      return {
        name,
        description: link.ifalias ?? link.linkinfo?.info_kind ?? basename(driver),
        mac: link.link_type === 'ether' || link.link_type === 'infiniband' ? link.address : '',
        mtu: link.mtu,
        is_up: flags.includes('UP'),
        has_carrier: flags.includes('LOOPBACK') ? null : flags.includes('LOWER_UP'),
        wireless: isWireless ? { ssid: '', bssid: '', channel: '', country: '' } : null,
        addresses: infos
          .filter(({ family }) => family.startsWith('inet'))
          .map(({ family, local, prefixlen }): Address => ({
            family: family === 'inet' ? 'ipv4' : 'ipv6',
            address: local,
            prefix: prefixlen,
          })),
        gateways,
        settings: {
          dhcp: infos.some(({ family, dynamic }) => family === 'inet' && dynamic),
          parent: link.linkinfo?.info_kind === 'veth' ? '' : (link.link ?? ''),
          ipv4: fixed4?.local ?? '',
          netmask: fixed4 ? netmaskOf(fixed4.prefixlen) : '',
          ipv6: fixed6?.local ?? '',
          gateway: (fixed4 && gateways.find((gateway) => !gateway.includes(':'))) ?? '',
          wpa: false,
        },
      };
    }),
  );
}
