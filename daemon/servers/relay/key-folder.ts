import { lchown, link, mkdir, readFile, readdir, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { type PublicKey, parsePublicKey } from '../../platform/net/public-key.js';
import { Refusal, errorCode, errorMessage } from '../../common/errors.js';
import { quote } from '../../common/phrase.js';
import { checkName, isName } from '../../platform/tunnel/names.js';

const SUFFIX = '.pem';

export interface AllowedKey extends PublicKey {
  readonly name: string;
  /** Changes whenever the file does. */
  readonly version: string;
}

/** The keys that may log in to a bridge: one file for each, so that two commands never undo each other. */
export class KeyFolder {
  constructor(readonly path: string) {}

  /** A file whose version is in `known` is not parsed again. One that holds no key is left out and reported. */
  async read(
    known: ReadonlyMap<string, AllowedKey> = new Map(),
  ): Promise<{ keys: AllowedKey[]; problems: string[] }> {
    const files = await readdir(this.path).catch((error: unknown) => {
      if (errorCode(error) === 'ENOENT') return [];
      throw error;
    });
    const names = files.filter((file) => file.endsWith(SUFFIX)).map((file) => file.slice(0, -SUFFIX.length));
    const keys: AllowedKey[] = [];
    const problems: string[] = [];
    for (const name of names.filter(isName).sort()) {
      try {
        keys.push(await this.#readKey(name, known.get(name)));
      } catch (error) {
        if (errorCode(error) !== 'ENOENT') problems.push(`${this.#fileOf(name)}: ${errorMessage(error)}`);
      }
    }
    return { keys, problems };
  }

  async allow(name: string, key: PublicKey): Promise<void> {
    const file = this.#fileOf(checkName(name));
    const twin = (await this.read()).keys.find(({ checksum }) => checksum === key.checksum);
    if (twin?.name === name) return;
    // Revoking one of two names would leave the key in force.
    if (twin !== undefined) throw new Refusal('conflict', `This key is already allowed as ${twin.name}`);

    await mkdir(this.path, { recursive: true, mode: 0o700 });
    const draft = `${file}.${process.pid}.tmp`;
    try {
      await writeFile(draft, key.pem, { flag: 'wx', flush: true });
      await this.#handToBridge(draft);
      await link(draft, file);
    } catch (cause) {
      if (errorCode(cause) !== 'EEXIST') throw cause;
      throw new Refusal('conflict', `Another key has the name ${name}. Revoke it first`, { cause });
    } finally {
      await rm(draft, { force: true });
    }
  }

  async revoke(name: string): Promise<void> {
    await rm(this.#fileOf(checkName(name))).catch((cause: unknown) => {
      if (errorCode(cause) !== 'ENOENT') throw cause;
      throw new Refusal('notFound', `No allowed key has the name ${quote(name)}`, { cause });
    });
  }

  async #readKey(name: string, known: AllowedKey | undefined): Promise<AllowedKey> {
    const { ino, ctimeMs, size } = await stat(this.#fileOf(name));
    const version = `${ino}/${ctimeMs}/${size}`;
    if (known?.version === version) return known;
    return { ...parsePublicKey(await readFile(this.#fileOf(name), 'utf8')), name, version };
  }

  /** Root may allow a key for a bridge that runs under another account, which must be able to read it. */
  async #handToBridge(file: string): Promise<void> {
    if (process.getuid?.() !== 0) return;
    const { uid, gid } = await stat(dirname(this.path));
    await Promise.all([this.path, file].map((path) => lchown(path, uid, gid)));
  }

  #fileOf(name: string): string {
    return join(this.path, `${name}${SUFFIX}`);
  }
}

export function keyFolderOf(stateDir: string): KeyFolder {
  return new KeyFolder(join(stateDir, 'allowed'));
}
