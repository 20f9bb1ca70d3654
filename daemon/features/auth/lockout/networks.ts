import { isIPv4, isIPv6 } from 'node:net';

export function isLoopback(address: string): boolean {
  return address === '::1' || (isIPv4(address) && address.startsWith('127.'));
}

/** Where the host's own programs connect from, unless they choose otherwise. */
export function isLocalhost(address: string): boolean {
  return address === '127.0.0.1' || address === '::1';
}

/** The range in which one machine can take a new address at will, if `address` lies in such a range. */
export function networkOf(address: string): string | undefined {
  if (isIPv4(address)) return isLoopback(address) ? '127.0.0.0/8' : undefined;
  if (!isIPv6(address) || isLoopback(address)) return undefined;

  const [head = [], tail = []] = address.split('::').map((half) => half.split(':').filter(Boolean));
  const zeros = Array<string>(8 - head.length - tail.length).fill('0');
  return `${[...head, ...zeros, ...tail].slice(0, 4).join(':')}::/64`;
}
