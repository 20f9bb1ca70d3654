import { createHash } from 'node:crypto';
import { mkdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type ProgramResult, runProgram, type RunOptions } from '../run.js';
import { ZFS_TIMEOUT_MS, type ZfsHost } from '../zfs/host.js';
import { type Ending, startProcess, type ZfsProcess } from '../zfs/process.js';
import { afterGreeting, framed, unframe } from './framing.js';

export interface SshAddress {
  readonly host: string;
  readonly port: number;
}

export interface SshAccount extends SshAddress {
  readonly user: string;
  /** `<type> <base64>`: the only key that the host may show. */
  readonly host_key: string;
}

type SshOptions = Readonly<Record<string, string>>;

/** Neither may start with a dash, or hold anything that ssh or a shell would expand. */
export const HOST_PATTERN = /^[a-z\d:_][\w.:-]{0,252}$/i;
export const USER_PATTERN = /^\w[\w.-]{0,63}$/;

const SSH_OWN_FAILURE = 255;
/** A socket's path has room for 104 bytes on FreeBSD, and ssh adds 17 while it sets one up. */
const MAX_SOCKET_PATH = 86;

export class SshError extends Error {
  override readonly name = 'SshError';
  readonly reason: 'hostKey' | 'denied' | 'unreachable';

  constructor(stderr: string) {
    const lines = stderr.split(/[\r\n]+/).filter((line) => line !== '');
    const isHostKey = /Host key verification failed|no matching host key type/.test(stderr);
    super(
      isHostKey ? 'The host does not show the pinned host key' : lines.slice(-3).join('\n') || 'ssh failed',
    );
    this.reason = isHostKey ? 'hostKey' : /Permission denied \(/.test(stderr) ? 'denied' : 'unreachable';
  }
}

/** One word for the remote login shell. The same quoting suits sh and csh. */
export function quoteWord(word: string): string {
  return `'${word.replace(/['!]/g, "'\\$&'")}'`;
}

/** A path as the value of an ssh option, where spaces part words and `%` starts a token. */
function optionPath(path: string): string {
  return `"${path.replace(/["\\]/g, '\\$&').replaceAll('%', '%%')}"`;
}

export function identityPath(folder: string): string {
  return join(folder, 'id_ed25519');
}

/** ssh to one account, with the daemon's key and none of root's own ssh settings, keys or known hosts. */
export class SshConnection implements ZfsHost {
  readonly #account: SshAccount;
  readonly #options: SshOptions;

  private constructor(account: SshAccount, options: SshOptions) {
    this.#account = account;
    this.#options = options;
  }

  /** Commands under the same `shareAs` name use one login for as long as they follow each other closely. */
  static async open(folder: string, account: SshAccount, shareAs?: string): Promise<SshConnection> {
    const digest = (value: unknown): string =>
      createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 16);
    const knownHosts = join(folder, `host-${digest(account.host_key)}`);
    const draft = `${knownHosts}.${crypto.randomUUID()}`;
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await writeFile(draft, `pinned ${account.host_key}\n`);
    await rename(draft, knownHosts);

    const socket = join(folder, digest([account, shareAs]));
    const isShared = shareAs !== undefined && Buffer.byteLength(socket) <= MAX_SOCKET_PATH;
    return new SshConnection(account, {
      HostKeyAlias: 'pinned',
      UserKnownHostsFile: optionPath(knownHosts),
      GlobalKnownHostsFile: '/dev/null',
      StrictHostKeyChecking: 'yes',
      CheckHostIP: 'no',
      IdentityFile: optionPath(identityPath(folder)),
      IdentitiesOnly: 'yes',
      PreferredAuthentications: 'publickey',
      BatchMode: 'yes',
      ConnectTimeout: '20',
      ServerAliveInterval: '15',
      ServerAliveCountMax: '4',
      LogLevel: 'ERROR',
      ...(isShared ? { ControlMaster: 'auto', ControlPersist: '2', ControlPath: optionPath(socket) } : {}),
    });
  }

  /** Runs a line in the account's login shell. Rejects with `SshError` when ssh itself fails. */
  async execute(line: string, options: RunOptions = {}, overrides: SshOptions = {}): Promise<ProgramResult> {
    const result = await runProgram('ssh', this.#sshArguments(line, overrides), {
      ...options,
      allowFailure: true,
    });
    if (isSshFailure(result)) throw new SshError(result.stderr);
    return result;
  }

  async run(program: 'zfs' | 'zpool', args: readonly string[]): Promise<ProgramResult> {
    const result = await this.execute(remoteLine(program, args), { timeoutMs: ZFS_TIMEOUT_MS });
    const stdout = unframe(result.stdout);
    if (stdout === undefined) throw notRun(result);
    return { ...result, stdout };
  }

  start(args: readonly string[]): ZfsProcess {
    const ssh = startProcess('ssh', this.#sshArguments(remoteLine('zfs', args)));
    const output = afterGreeting(ssh.output);
    return {
      ...ssh,
      output,
      async ending() {
        const ending = await ssh.ending();
        if (isSshFailure(ending)) throw new SshError(ending.stderr);
        if (!(await output.hasBegun)) throw notRun(ending);
        return ending;
      },
    };
  }

  #sshArguments(line: string, overrides: SshOptions = {}): string[] {
    const { host, port, user } = this.#account;
    const options = Object.entries({ ...this.#options, ...overrides }).map(
      ([name, value]) => `-o${name}=${value}`,
    );
    return ['-F', '/dev/null', '-T', ...options, '-p', String(port), '-l', user, '--', host, line];
  }
}

/** An ordinary account's PATH lacks the folders where zfs lives. */
function remoteLine(program: string, args: readonly string[]): string {
  const environment = 'env LC_ALL=C PATH="$PATH":/sbin:/usr/sbin:/usr/local/sbin';
  return framed(`${environment} ${program} ${args.map(quoteWord).join(' ')}`);
}

/** `zfs send` has the same exit code for some failures of its own. */
function isSshFailure({ exitCode, stderr }: Ending): boolean {
  return exitCode === SSH_OWN_FAILURE && !/^(warning: )?cannot /im.test(stderr);
}

function notRun({ stderr }: Ending): SshError {
  return new SshError(`${stderr}\nThe account's shell did not run the command`);
}
