import { z } from 'zod';
import { listInterfaces } from '../../../features/system/hardware.js';
import { netmaskOf, type NetworkInterface } from '../../../platform/host/network/types.js';
import { type Action, action, type SysadmClass } from '../declare.js';

/** The original has one address of each family, and zeros for what is missing. */
function renderDevice({ addresses, has_carrier, wireless, ...rest }: NetworkInterface): object {
  const [ipv4, ipv6] = ['ipv4', 'ipv6'].map((wanted) => addresses.find(({ family }) => family === wanted));
  const linked = wireless ? 'associated' : 'active';
  return {
    ipv4: ipv4?.address ?? '0.0.0.0',
    ipv6: ipv6?.address ?? '',
    netmask: netmaskOf(ipv4?.prefix ?? 0),
    description: rest.description,
    MAC: rest.mac || '00:00:00:00:00:00',
    status: has_carrier ? linked : 'no carrier',
    is_active: String(rest.is_up),
    is_dhcp: String(rest.settings.dhcp),
    is_wireless: String(wireless !== null),
  };
}

function renderSettings({ name, settings, wireless }: NetworkInterface): object {
  return {
    device: name,
    associated_device: settings.parent,
    use_dhcp: String(settings.dhcp),
    static_ipv4: settings.ipv4,
    static_ipv6: settings.ipv6,
    static_netmask: settings.netmask,
    static_gateway: settings.gateway,
    ...(wireless && {
      wifi_country: wireless.country,
      wifi_ssid: wireless.ssid,
      wifi_bssid: wireless.bssid,
      wifi_channel: wireless.channel,
      wifi_use_wpa: String(settings.wpa),
    }),
  };
}

function listing(render: (each: NetworkInterface) => object): Action {
  return action({
    level: 'audit',
    writes: false,
    input: z.object({}),
    run: async () => Object.fromEntries((await listInterfaces()).map((each) => [each.name, render(each)])),
  });
}

export function networkClass(): SysadmClass {
  return {
    path: 'sysadm/network',
    actions: { 'list-devices': listing(renderDevice), 'list-settings': listing(renderSettings) },
  };
}
