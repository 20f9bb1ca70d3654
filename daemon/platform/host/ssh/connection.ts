import { createHash } from 'node:crypto';
import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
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
  /** The account through which the host is reached. */
  readonly jump?: SshAccount;
}

/** The daemon has a key for each, since a line in authorized_keys allows either commands or forwarding. */
export type KeyUse = 'commands' | 'jump';

export type SshOptions = Readonly<Record<string, string>>;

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
    const host = /host key (is known )?for jump\b/i.test(stderr) ? 'jump host' : 'host';
    super(
      isHostKey
        ? `The ${host} does not show the pinned host key`
        : lines.slice(-3).join('\n') || 'ssh failed',
    );
    const isDenied = /Permission denied \(|administratively prohibited|did not run the command/.test(stderr);
    this.reason = isHostKey ? 'hostKey' : isDenied ? 'denied' : 'unreachable';
  }
}

/** One word for the remote login shell. The same quoting suits sh and csh. */
export function quoteWord(word: string): string {
  return `'${word.replace(/['!]/g, "'\\$&'")}'`;
}

/** A path as the value of an ssh option, where spaces part words and `%` starts a token. */
export function optionPath(path: string): string {
  return `"${path.replace(/["\\]/g, '\\$&').replaceAll('%', '%%')}"`;
}

export function identityPath(folder: string, use: KeyUse = 'commands'): string {
  return join(folder, use === 'jump' ? 'id_ed25519_jump' : 'id_ed25519');
}

function digest(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 16);
}

export function sshArguments(
  { host, port, user }: SshAddress & { user: string },
  options: SshOptions,
): string[] {
  const flags = Object.entries(options).map(([name, value]) => `-o${name}=${value}`);
  return ['-F', '/dev/null', '-T', ...flags, '-p', String(port), '-l', user, '--', host];
}

async function pinnedOptions(
  folder: string,
  { host_key: key }: SshAccount,
  use: KeyUse,
): Promise<SshOptions> {
  const alias = use === 'jump' ? 'jump' : 'pinned';
  const knownHosts = join(folder, `${use === 'jump' ? 'jump' : 'host'}-${digest(key)}`);
  const draft = `${knownHosts}.${crypto.randomUUID()}`;
  await mkdir(folder, { recursive: true, mode: 0o700 });
  if ((await readFile(knownHosts, 'utf8').catch(() => '')) !== `${alias} ${key}\n`) {
    await writeFile(draft, `${alias} ${key}\n`);
    await rename(draft, knownHosts);
  }
  return {
    HostKeyAlias: alias,
    UserKnownHostsFile: optionPath(knownHosts),
    GlobalKnownHostsFile: '/dev/null',
    StrictHostKeyChecking: 'yes',
    CheckHostIP: 'no',
    IdentityFile: optionPath(identityPath(folder, use)),
    IdentitiesOnly: 'yes',
    PreferredAuthentications: 'publickey',
    BatchMode: 'yes',
    ConnectTimeout: '20',
    ServerAliveInterval: '15',
    ServerAliveCountMax: '4',
    LogLevel: 'ERROR',
  };
}

/** Not ProxyJump, whose own ssh would get none of our options, and so no pinned key. */
export async function jumpOptions(
  folder: string,
  { host, port }: SshAddress,
  jump?: SshAccount,
): Promise<SshOptions> {
  if (jump === undefined) return {};
  // ssh tells only at this level why the jump host could not forward.
  const options = { ...(await pinnedOptions(folder, jump, 'jump')), LogLevel: 'INFO' };
  const words = ['ssh', '-W', `[${host}]:${port}`, ...sshArguments(jump, options)];
  return { ProxyCommand: words.map(quoteWord).join(' ').replaceAll('%', '%%') };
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
  static async open(
    folder: string,
    account: SshAccount,
    shareAs?: string,
    use: KeyUse = 'commands',
  ): Promise<SshConnection> {
    const socket = join(folder, digest([account, shareAs]));
    const isShared = shareAs !== undefined && Buffer.byteLength(socket) <= MAX_SOCKET_PATH;
    return new SshConnection(account, {
      ...(await pinnedOptions(folder, account, use)),
      ...(await jumpOptions(folder, account, account.jump)),
      ...(isShared ? { ControlMaster: 'auto', ControlPersist: '2', ControlPath: optionPath(socket) } : {}),
    });
  }

  /** Runs a line in the account's login shell. Rejects with `SshError` when ssh itself fails. */
  async execute(line: string, options: RunOptions = {}, overrides: SshOptions = {}): Promise<ProgramResult> {
    const result = await runProgram('ssh', this.#sshArguments(line, overrides), {
      ...options,
      allowFailure: true,
    });
    if (!isSshFailure(result)) return result;
    // A shared login silences the jump host's ssh, so an unshared one asks what is wrong.
    if (this.#account.jump && this.#options.ControlPath && !overrides.ControlPath)
      await this.execute('true', {}, { ControlPath: 'none' });
    throw new SshError(result.stderr);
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
    return [...sshArguments(this.#account, { ...this.#options, ...overrides }), line];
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
