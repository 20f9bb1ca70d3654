import { isIPv6, SocketAddress } from 'node:net';

/** One spelling for each address, so that a lockout cannot be dodged and IPv4 is never written as IPv6. */
export function normalizeAddress(address: string): string {
  if (!isIPv6(address)) return address;
  const shortest = new SocketAddress({ address, family: 'ipv6' }).address;
  return /^::ffff:(\d+\.\d+\.\d+\.\d+)$/.exec(shortest)?.[1] ?? shortest;
}

export function addressFromBytes(bytes: Buffer): string {
  if (bytes.length !== 16) return bytes.join('.');
  return normalizeAddress(bytes.toString('hex').replace(/(.{4})(?!$)/g, '$1:'));
}

export function formatHostPort(address: string, port: number): string {
  return isIPv6(address) ? `[${address}]:${port}` : `${address}:${port}`;
}
