import { isIP } from 'node:net';
import { quote } from '../../../common/phrase.js';
import { runProgram } from '../run.js';
import type { ConnectionEnd, SocketAddress } from './types.js';

const ADDRESS = String.raw`\S+:\d+`;
const HELD = new RegExp(String.raw`^(\d+) .* \d+ +\d+ +tcp[46]+ +(${ADDRESS}) +(${ADDRESS}) *$`);
const ABANDONED = /^(\?+ +){4}tcp/;

/** FreeBSD: the connection ends that have `port` on either side. */
export async function readSockstat(port: number): Promise<ConnectionEnd[]> {
  const { stdout } = await runProgram('sockstat', ['-46cnqw', '-P', 'tcp', '-p', String(port)]);
  return parseSockstat(stdout);
}

export function parseSockstat(output: string): ConnectionEnd[] {
  return output
    .split('\n')
    .filter((line) => line !== '' && !ABANDONED.test(line))
    .map((line) => {
      const [, uid, local, remote] = HELD.exec(line) ?? [];
      // A process chooses its own name, and with a line break in it could start a line with another's uid.
      if (local === undefined || remote === undefined || !isAddress(local) || !isAddress(remote)) {
        throw new Error(`sockstat printed a line that is not a connection: ${quote(line)}`);
      }
      return { local: parseAddress(local), remote: parseAddress(remote), uid: Number(uid) };
    });
}

function isAddress(text: string): boolean {
  return isIP(parseAddress(text).address) !== 0;
}

function parseAddress(text: string): SocketAddress {
  const colon = text.lastIndexOf(':');
  const address = text.slice(0, colon).replace(/^\[|\]$/g, '');
  return { address: address.replace(/^::ffff:(?=\d+\.)/, ''), port: Number(text.slice(colon + 1)) };
}
