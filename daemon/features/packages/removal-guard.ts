import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { Refusal } from '../../common/errors.js';
import type { Settings } from '../../platform/config/schema.js';
import { findObjection } from '../../platform/host/packages/removals.js';
import { stepCommand } from '../../platform/host/packages/steps/step.js';
import { type Command, INSTALLED, type PackageManager } from '../../platform/host/packages/types.js';
import { findBinaries } from '../../platform/store/cluster/binaries.js';
import { clusterMajor } from '../../platform/store/cluster/layout.js';
import type { Dispatcher } from '../jobs/types.js';
import { askHost } from './host-failure.js';
import { PACKAGE_QUEUE } from './kinds.js';

type DatabaseSettings = Pick<Settings, 'STATE_DIR' | 'DATABASE_URL' | 'POSTGRES_BIN_DIR'>;

export interface GuardOptions {
  /** Allows the removal of what the daemon runs on. */
  readonly force: boolean;
  /** The origins that alone may be removed. */
  readonly only?: readonly string[];
}

/** Keeps a package job from removing the Node or the PostgreSQL that the daemon runs on. */
export class RemovalGuard {
  readonly #manager: PackageManager;
  readonly #dispatcher: Dispatcher;
  readonly #settings: DatabaseSettings;

  constructor(manager: PackageManager, dispatcher: Dispatcher, settings: DatabaseSettings) {
    this.#manager = manager;
    this.#dispatcher = dispatcher;
    this.#settings = settings;
  }

  /** The command behind a step that checks it. What shows already is refused at once. */
  async guard(command: Command, { force, only }: GuardOptions): Promise<Command[]> {
    const rules = {
      needed: force ? [] : await askHost(this.#manager.findOwners(await this.#ownPrograms())),
      only: only && (await this.#namesOf(only)),
    };
    if (rules.needed.length === 0 && rules.only === undefined) return [command];
    // A plan means nothing while earlier jobs wait, and one that fails will fail again in the job, with its log.
    if (!this.#dispatcher.active().some(({ queue }) => queue === PACKAGE_QUEUE)) {
      const objection = findObjection(await this.#manager.planRemovals(command).catch(() => []), rules);
      if (objection !== undefined) throw new Refusal('conflict', objection);
    }
    return [stepCommand('check-removals', JSON.stringify(rules), ...command), command];
  }

  async #namesOf(origins: readonly string[]): Promise<string[]> {
    const installed = await askHost(this.#manager.catalog.summarize({ repo: INSTALLED, origins }, []));
    return [...new Set([...origins, ...installed.map(({ name }) => name)])];
  }

  async #ownPrograms(): Promise<string[]> {
    const { STATE_DIR: stateDir, DATABASE_URL: url, POSTGRES_BIN_DIR: configured } = this.#settings;
    const binDir = url === '' ? await findBinaries({ configured, major: clusterMajor(stateDir) }) : undefined;
    const paths = [process.execPath, ...(binDir === undefined ? [] : [join(binDir, 'postgres')])];
    return [...new Set(paths.flatMap((path) => (existsSync(path) ? [path, realpathSync(path)] : path)))];
  }
}
