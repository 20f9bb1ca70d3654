import { type FileHandle, mkdir, open, readdir, stat, truncate } from 'node:fs/promises';
import { join } from 'node:path';
import { ProgramFailed, runProgram } from '../run.js';
import { readTail } from './rc-logs.js';
import { CHANGE_TIMEOUT_MS } from './types.js';

const MAX_FILE_BYTES = 1024 * 1024;
const LINES_IN_ERROR = 20;
const MAX_ERROR_CHARACTERS = 2000;

/**
 * Runs service(8) with its output in a file. A daemon often keeps the output of its script open: on a pipe, the call
 * would never end, and the daemon would die of SIGPIPE once Deckhand had stopped.
 */
export class ScriptOutput {
  readonly #folder: string;

  constructor(folder: string) {
    this.#folder = folder;
  }

  fileOf(name: string): string {
    return join(this.#folder, name);
  }

  async run(name: string, command: string): Promise<void> {
    // A full disk must not keep a service from being restarted.
    const file = await this.#openEmpty(name).catch(() => undefined);
    const redirected = 'exec service "$@" >&3 2>&3 3>&-';
    const output = file ?? (await open('/dev/null', 'w'));
    const result = await runProgram('sh', ['-c', redirected, 'sh', name, command], {
      descriptor: output.fd,
      detached: true,
      timeoutMs: CHANGE_TIMEOUT_MS,
      allowFailure: true,
    }).finally(() => output.close());
    if (result.exitCode === 0) return;
    const said = file ? await readTail(this.fileOf(name)) : [];
    const stderr = said.slice(-LINES_IN_ERROR).join('\n').slice(-MAX_ERROR_CHARACTERS) || result.stderr;
    throw new ProgramFailed('service', { ...result, stderr });
  }

  /** Empties the files that a daemon has gone on writing to. */
  async trim(): Promise<void> {
    for (const name of await readdir(this.#folder)) {
      if ((await stat(this.fileOf(name))).size > MAX_FILE_BYTES) await truncate(this.fileOf(name));
    }
  }

  async #openEmpty(name: string): Promise<FileHandle> {
    await mkdir(this.#folder, { recursive: true, mode: 0o700 });
    await truncate(this.fileOf(name)).catch(() => undefined);
    return open(this.fileOf(name), 'a', 0o600);
  }
}
