import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { runProgram } from '../run.js';
import { identityPath, type KeyUse, quoteWord, type SshConnection, SshError } from './connection.js';

// ssh hands this helper its own standard input, so the password is in no argument, variable or file.
const ASK_PASSWORD = '#!/bin/sh\nIFS= read -r password\nprintf \'%s\\n\' "$password"\n';

const APPEND_KEY = [
  'umask 077',
  'cd',
  'mkdir -p .ssh',
  // The last line of the file may lack its newline.
  '{ grep -qsxF "$1" .ssh/authorized_keys || printf "\\n%s\\n" "$1" >> .ssh/authorized_keys; }',
].join(' && ');

const KEY_OPTIONS = { commands: 'restrict', jump: 'restrict,port-forwarding,command="exit"' } as const;

/** The daemon's own key pair, made on first use. */
export class SshIdentity {
  #loading: Promise<string> | undefined;

  constructor(
    readonly folder: string,
    readonly use: KeyUse = 'commands',
  ) {}

  /** The line for `authorized_keys`. */
  authorizedKey(): Promise<string> {
    this.#loading ??= this.#load().finally(() => (this.#loading = undefined));
    return this.#loading;
  }

  /** Logs in with the password, once, and adds the key to the account. */
  async install(connection: SshConnection, password: string): Promise<void> {
    const line = `sh -c ${quoteWord(APPEND_KEY)} sh ${quoteWord(await this.authorizedKey())}`;
    const helper = join(this.folder, 'ask-password');
    if (!existsSync(helper)) await writeFile(helper, ASK_PASSWORD, { mode: 0o700 });
    const { exitCode, stderr } = await connection.execute(
      line,
      // Before OpenSSH 8.4, the helper is used only when DISPLAY is set.
      { input: `${password}\n`, env: { SSH_ASKPASS: helper, SSH_ASKPASS_REQUIRE: 'force', DISPLAY: 'none' } },
      {
        BatchMode: 'no',
        PreferredAuthentications: 'password,keyboard-interactive',
        NumberOfPasswordPrompts: '1',
      },
    );
    if (exitCode !== 0) throw new SshError(`Cannot add the key to .ssh/authorized_keys: ${stderr}`);
  }

  async #load(): Promise<string> {
    const path = identityPath(this.folder, this.use);
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
    if (!existsSync(path)) await runProgram('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', path]);
    const { stdout } = await runProgram('ssh-keygen', ['-y', '-f', path]);
    return `${KEY_OPTIONS[this.use]} ${stdout.trim().split(' ', 2).join(' ')} deckhand`;
  }
}
