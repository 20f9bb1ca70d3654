import { isIPv4 } from 'node:net';
import { ProgramFailed, runProgram } from '../run.js';
import { type Address, type InterfaceSettings, netmaskOf, type NetworkInterface } from './types.js';

type Listed = Omit<NetworkInterface, 'gateways' | 'settings'> & { readonly parent: string };

function prefixOf(hexMask: string): number {
  return parseInt(hexMask, 16).toString(2).replaceAll('0', '').length;
}

function addressesIn(block: string): Address[] {
  const rows = block.matchAll(
    /^[ \t]+inet6? (\S+)(?: --> \S+)? +(?:netmask 0x([\da-f]{8})|prefixlen (\d+))/gm,
  );
  return [...rows].map(([, address = '', mask, prefix]) =>
    mask
      ? { family: 'ipv4', address, prefix: prefixOf(mask) }
      : { family: 'ipv6', address, prefix: Number(prefix) },
  );
}

export function parseIfconfig(output: string): Listed[] {
  return output.split(/^(?=\S)/m).flatMap((whole) => {
    const [, name, flags = '', mtu] = /^(\S+): flags=[\da-f]+(?:<([^>]*)>)?.* mtu (\d+)/.exec(whole) ?? [];
    if (name === undefined) return [];
    const description = /^[ \t]+description: (.*)$/m;
    const block = whole.replace(description, '');
    const find = (pattern: RegExp): string => pattern.exec(block)?.[1] ?? '';
    const status = find(/^[ \t]+status: (.*)$/m);
    const wireless = {
      ssid: find(/^[ \t]+ssid (".*"|\S+)/m).replace(/^"(.*)"$/, '$1'),
      bssid: find(/ bssid (\S+)/),
      channel: find(/ channel (\d+)/),
      country: find(/ country (\S+)/),
    };
    return {
      name,
      description: description.exec(whole)?.[1] ?? '',
      mac: find(/^[ \t]+ether (\S+)/m),
      mtu: Number(mtu),
      is_up: flags.split(',').includes('UP'),
      has_carrier: status === '' ? null : ['active', 'associated', 'running'].includes(status),
      wireless: /^[ \t]+media: IEEE 802\.11/m.test(block) ? wireless : null,
      addresses: addressesIn(block),
      parent: find(/parent interface: ([^\s<]+)/),
    };
  });
}

/** Reads `name: value` lines, as sysrc(8) and sysctl(8) print them. */
function parsePairs(output: string): Map<string, string> {
  return new Map(
    [...output.matchAll(/^([^\s:]+): (.*)$/gm)].map(([, name = '', value = '']) => [name, value]),
  );
}

/** What rc.conf, as `sysrc -a` prints it, says of one interface. */
export function parseSettings(rcConf: string, name: string, parent: string): InterfaceSettings {
  const variables = parsePairs(rcConf);
  const variable = `ifconfig_${name.replace(/[./+-]/g, '_')}`;
  const fallback = /^(lo|pflog|pfsync)\d/.test(name) ? '' : variables.get('ifconfig_DEFAULT');
  const words = (variables.get(variable) ?? fallback ?? '').split(/\s+/);
  const after = (word: string): string =>
    words.includes(word) ? (words[words.indexOf(word) + 1] ?? '') : '';
  // The word `inet` may be left out.
  const [address = '', prefix] = (after('inet') || (words[0] ?? '')).split('/');
  const ipv4 = isIPv4(address) ? address : '';
  const mask = after('netmask');
  const maskBits =
    prefix === undefined ? (mask.startsWith('0x') ? prefixOf(mask) : undefined) : Number(prefix);
  return {
    dhcp: words.some((word) => /^(NO)?(SYNC)?DHCP$/i.test(word)),
    parent,
    ipv4,
    netmask: ipv4 && (maskBits === undefined ? mask : netmaskOf(maskBits)),
    ipv6: /\binet6 +([\da-f]*:[\da-f:.]*)/i.exec(variables.get(`${variable}_ipv6`) ?? '')?.[1] ?? '',
    gateway: ipv4 && (variables.get('defaultrouter') ?? '').replace(/^NO$/i, ''),
    wpa: words.some((word) => /^WPA$/i.test(word)),
  };
}

/** The sysctl with the product name of a device such as `em0`. */
function descriptionSysctl(device: string): string | undefined {
  const [, driver, unit] = /^([a-z]\w*?)(\d+)$/.exec(device) ?? [];
  return driver && `dev.${driver}.${unit}.%desc`;
}

export async function readFreebsdInterfaces(): Promise<NetworkInterface[]> {
  const [ifconfig, rcConf, routes] = await Promise.all([
    runProgram('ifconfig', ['-a']),
    runProgram('sysrc', ['-a']),
    // -W keeps long names whole. A jail without vnet may have no table to show.
    runProgram('netstat', ['-rnW'], { allowFailure: true }),
  ]);
  const listed = parseIfconfig(ifconfig.stdout);
  if (listed.length === 0)
    throw new ProgramFailed('ifconfig', { ...ifconfig, stderr: 'it listed no interface' });
  const sysctlOf = ({ name, wireless, parent }: Listed): string =>
    descriptionSysctl(wireless ? parent : name) ?? '';
  const names = listed.map(sysctlOf).filter(Boolean);
  const products = parsePairs(
    names.length === 0 ? '' : (await runProgram('sysctl', ['-i', ...names])).stdout,
  );
  const defaults = [...routes.stdout.matchAll(/^default .*/gm)].map(([row]) => row.split(/\s+/));
  return listed.map((each) => {
    const { parent, ...rest } = each;
    return {
      ...rest,
      description: each.description || (products.get(sysctlOf(each)) ?? ''),
      gateways: defaults.flatMap(([, gateway = '', ...more]) => (more.includes(each.name) ? gateway : [])),
      settings: parseSettings(rcConf.stdout, each.name, parent),
    };
  });
}
