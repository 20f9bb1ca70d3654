import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import type { Settings } from '../../platform/config/schema.js';
import { runProgram } from '../../platform/host/run.js';
import { type Finding, ok, problem } from './finding.js';

const LOOPBACK = '127.0.0.1';

/** A jail without a loopback of its own turns it into its first address, and the bound socket says so. */
async function whereLoopbackLeads(): Promise<string> {
  const server = createServer((connection) => connection.destroy());
  await once(server.listen({ host: LOOPBACK, port: 0 }), 'listening');
  const { address } = server.address() as AddressInfo;
  server.close();
  return address;
}

export async function checkJail({ LISTEN }: Settings): Promise<Finding | undefined> {
  if (process.platform !== 'freebsd') return undefined;
  const { stdout } = await runProgram('sysctl', ['-n', 'security.jail.jailed'], { allowFailure: true });
  if (stdout.trim() !== '1') return undefined;
  const address = await whereLoopbackLeads();
  if (address.startsWith('127.') || !LISTEN.includes(LOOPBACK)) return ok('The daemon runs in a jail');
  return problem(
    `This jail has no loopback, so ${LOOPBACK} is its public address ${address}, which other hosts can reach`,
    `Give the jail vnet, or a first address in 127.0.0.0/8. If it should be reached, set LISTEN=${address}`,
  );
}
