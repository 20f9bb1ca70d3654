import { createHash } from 'node:crypto';
import { readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { runProgram } from '../run.js';
import {
  jumpOptions,
  optionPath,
  type SshAccount,
  type SshAddress,
  sshArguments,
  SshError,
} from './connection.js';

const PREFERRED_TYPES = ['ssh-ed25519', 'ecdsa-sha2-', 'ssh-rsa'];
const ALGORITHMS = [
  'ssh-ed25519',
  'ecdsa-sha2-nistp256,ecdsa-sha2-nistp384,ecdsa-sha2-nistp521',
  'rsa-sha2-512,rsa-sha2-256',
];

/** As `ssh-keygen -l` prints it. */
export function fingerprintOf(key: string): string {
  const blob = Buffer.from(key.split(' ')[1] ?? '', 'base64');
  return `SHA256:${createHash('sha256').update(blob).digest('base64').replace(/=+$/, '')}`;
}

async function scan({ host, port }: SshAddress): Promise<string> {
  const args = ['-T', '10', '-t', 'ed25519,ecdsa,rsa', '-p', String(port), '--', host];
  return (await runProgram('ssh-keyscan', args, { allowFailure: true, timeoutMs: 45_000 })).stdout;
}

/** ssh-keyscan cannot jump, so ssh notes each kind of key in a file, and gives up before the login. */
async function scanThrough(folder: string, address: SshAddress, jump: SshAccount): Promise<string> {
  const proxy = await jumpOptions(folder, address, jump);
  let lines = '';
  for (const algorithms of ALGORITHMS) {
    const file = join(folder, `scan-${crypto.randomUUID()}`);
    const args = sshArguments(
      { ...address, user: 'nobody' },
      {
        ...proxy,
        HostKeyAlgorithms: algorithms,
        UserKnownHostsFile: optionPath(file),
        GlobalKnownHostsFile: '/dev/null',
        StrictHostKeyChecking: 'no',
        PreferredAuthentications: 'none',
        BatchMode: 'yes',
        ConnectTimeout: '20',
        LogLevel: 'INFO',
      },
    );
    const { stderr } = await runProgram('ssh', [...args, 'true'], { allowFailure: true, timeoutMs: 45_000 });
    const noted = await readFile(file, 'utf8').catch(() => '');
    await rm(file, { force: true });
    if (noted === '' && !stderr.includes('no matching host key type')) throw new SshError(stderr);
    lines += noted;
  }
  return lines;
}

/** The keys that a host shows, best first, each as `<type> <base64>`. Nothing vouches for them yet. */
export async function scanHostKeys(
  folder: string,
  address: SshAddress,
  jump?: SshAccount,
): Promise<[string, ...string[]]> {
  const lines = await (jump === undefined ? scan(address) : scanThrough(folder, address, jump));
  const shown = [...lines.matchAll(/^[^#\s]+ ([\w-]+ [\w+/=]+)$/gm)].map(([, key = '']) => key);
  const [best, ...others] = PREFERRED_TYPES.flatMap((type) => shown.filter((key) => key.startsWith(type)));
  if (best === undefined) throw new SshError(`No ssh server answers at ${address.host} port ${address.port}`);
  return [best, ...others];
}
