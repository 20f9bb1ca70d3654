import { createReadStream } from 'node:fs';
import { SocketAddress as ParsedAddress } from 'node:net';
import { endianness } from 'node:os';
import { createInterface } from 'node:readline';
import { errorCode } from '../../../common/errors.js';
import type { ConnectionEnd, SocketAddress } from './types.js';

/** Linux: the connection ends that have `port` on either side. */
export async function readProcNet(port: number): Promise<ConnectionEnd[]> {
  const mark = `:${port.toString(16).toUpperCase().padStart(4, '0')} `;
  const ends: ConnectionEnd[] = [];
  for (const table of ['/proc/net/tcp', '/proc/net/tcp6']) {
    try {
      // Line by line, since a busy server's table has many megabytes.
      for await (const line of createInterface({ input: createReadStream(table) })) {
        const end = line.includes(mark) ? parseProcNetLine(line) : undefined;
        if (end !== undefined) ends.push(end);
      }
    } catch (error) {
      if (errorCode(error) !== 'ENOENT') throw error;
    }
  }
  return ends;
}

export function parseProcNetLine(line: string): ConnectionEnd | undefined {
  const [, local = '', remote = '', , , , , uid, , inode] = line.trim().split(/\s+/);
  // A socket that its process has closed has no inode, and shows uid 0 whoever had it.
  if (!/^[1-9]\d*$/.test(inode ?? '')) return undefined;
  return { local: parseAddress(local), remote: parseAddress(remote), uid: Number(uid) };
}

function parseAddress(text: string): SocketAddress {
  const [host = '', port = ''] = text.split(':');
  const bytes = Buffer.from(host, 'hex');
  if (endianness() === 'LE') bytes.swap32();
  return { address: bytes.length === 4 ? bytes.join('.') : formatIpv6(bytes), port: parseInt(port, 16) };
}

function formatIpv6(bytes: Buffer): string {
  const address = bytes.toString('hex').replace(/.{4}(?!$)/g, '$&:');
  return new ParsedAddress({ address, family: 'ipv6' }).address.replace(/^::ffff:(?=\d+\.)/, '');
}
