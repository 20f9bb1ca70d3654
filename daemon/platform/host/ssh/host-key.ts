import { createHash } from 'node:crypto';
import { runProgram } from '../run.js';
import { type SshAddress, SshError } from './connection.js';

const PREFERRED_TYPES = ['ssh-ed25519', 'ecdsa-sha2-', 'ssh-rsa'];

/** As `ssh-keygen -l` prints it. */
export function fingerprintOf(key: string): string {
  const blob = Buffer.from(key.split(' ')[1] ?? '', 'base64');
  return `SHA256:${createHash('sha256').update(blob).digest('base64').replace(/=+$/, '')}`;
}

/** The keys that a host shows, best first, each as `<type> <base64>`. Nothing vouches for them yet. */
export async function scanHostKeys({ host, port }: SshAddress): Promise<[string, ...string[]]> {
  const args = ['-T', '10', '-t', 'ed25519,ecdsa,rsa', '-p', String(port), '--', host];
  const { stdout } = await runProgram('ssh-keyscan', args, { allowFailure: true, timeoutMs: 45_000 });
  const shown = [...stdout.matchAll(/^[^#\s]+ ([\w-]+ [\w+/=]+)$/gm)].map(([, key = '']) => key);
  const [best, ...others] = PREFERRED_TYPES.flatMap((type) => shown.filter((key) => key.startsWith(type)));
  if (best === undefined) throw new SshError(`No ssh server answers at ${host} port ${port}`);
  return [best, ...others];
}
