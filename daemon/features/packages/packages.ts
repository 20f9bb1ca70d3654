import { randomUUID } from 'node:crypto';
import { Refusal } from '../../common/errors.js';
import { submitOne } from '../jobs/submit-one.js';
import type { Dispatcher, Job } from '../jobs/types.js';
import { readAudit, readUpgradePlan } from '../../platform/host/packages/reports.js';
import {
  type Command,
  INSTALLED,
  type PackageInfo,
  type PackageManager,
  type Selection,
} from '../../platform/host/packages/types.js';
import type { Transaction } from '../../platform/store/store.js';
import { askHost } from './host-failure.js';
import { PACKAGE_KIND, PACKAGE_QUEUE } from './kinds.js';
import type { GuardOptions, RemovalGuard } from './removal-guard.js';
import { rankMatches, searchWords } from './search.js';

const MAX_SEARCH_RESULTS = 500;
/** The files of every installed package would be hundreds of thousands of lines. */
const MAX_PACKAGES_WITH_FILES = 20;
const READING_ACTIONS: readonly unknown[] = ['pkg_check_upgrade', 'pkg_audit'];

/** Looks packages up at once, and changes them through jobs, one at a time. */
export class Packages {
  readonly #dispatcher: Dispatcher;
  readonly #guard: RemovalGuard;

  constructor(
    readonly manager: PackageManager,
    dispatcher: Dispatcher,
    guard: RemovalGuard,
    onChange: (tx: Transaction) => Promise<void>,
  ) {
    this.#dispatcher = dispatcher;
    this.#guard = guard;
    dispatcher.defineKind(PACKAGE_KIND, {
      // pkg exits with 1 when it has found something.
      isAnswer: ({ metadata: { action } }, output) =>
        (action === 'pkg_check_upgrade' && readUpgradePlan(output)) ||
        (action === 'pkg_audit' && readAudit(output).vulnerable.length > 0),
      async onFinish(tx, job) {
        if (!READING_ACTIONS.includes(job.metadata.action)) await onChange(tx);
      },
    });
  }

  /** The name of the job has the form by which SysAdm clients know it. A command that may remove packages has `guard`. */
  async queue(action: string, command: Command, username: string, guard?: GuardOptions): Promise<Job> {
    return submitOne(this.#dispatcher, {
      processId: `sysadm_${action}-{${randomUUID()}}`,
      commands: guard === undefined ? [command] : await this.#guard.guard(command, guard),
      environment: this.manager.environment,
      username,
      queue: PACKAGE_QUEUE,
      kind: PACKAGE_KIND,
      metadata: { action },
    });
  }

  describe(selection: Selection, inFull: boolean): Promise<PackageInfo[]> {
    const { repo, origins, category } = selection;
    if (repo !== INSTALLED && origins.length === 0 && category === undefined) {
      throw new Refusal(
        'invalid',
        'A whole repository is too much for one reply: give pkg_origins or a category',
      );
    }
    const { catalog } = this.manager;
    const withFiles = repo === INSTALLED && origins.length > 0 && origins.length <= MAX_PACKAGES_WITH_FILES;
    return askHost(inFull ? catalog.describeInFull(selection, withFiles) : catalog.describe(selection));
  }

  async repositories(): Promise<string[]> {
    return [INSTALLED, ...(await askHost(this.manager.catalog.repositories()))];
  }

  async categories(repo: string): Promise<string[]> {
    return [...new Set(await askHost(this.manager.catalog.categories(repo)))].filter(Boolean).sort();
  }

  /** What an install would fetch, dependencies included, and the names of the packages that it would remove. */
  async previewInstall(
    origins: readonly string[],
    repo?: string,
  ): Promise<{ downloads: PackageInfo[]; removed: string[] }> {
    const { catalog } = this.manager;
    const plan = await askHost(this.manager.planInstall(origins, repo));
    const removed = plan.filter(({ action }) => action === 'remove').map(({ name }) => name);
    const names = plan.filter(({ action }) => action !== 'remove').map(({ name }) => name);
    if (names.length === 0) return { downloads: [], removed };
    const downloads = new Map<string, PackageInfo>();
    for (const source of repo === undefined ? await askHost(catalog.repositories()) : [repo]) {
      for (const info of await askHost(catalog.describeDownloads(source, names))) {
        const planned = plan.find(({ name }) => name === info.name)?.available;
        if (!downloads.has(info.name) || info.version === planned) downloads.set(info.name, info);
      }
    }
    return { downloads: [...downloads.values()], removed };
  }

  /** The best matches, best first, and whether there were more. */
  async search(
    { repo, category }: Omit<Selection, 'origins'>,
    term: string,
    excludes: readonly string[],
  ): Promise<{ packages: PackageInfo[]; hasMore: boolean }> {
    const words = searchWords(term);
    const candidates = await askHost(this.manager.catalog.summarize({ repo, category, origins: [] }, words));
    const matches = rankMatches(candidates, words, excludes);
    const places = new Map(matches.slice(0, MAX_SEARCH_RESULTS).map(({ name }, place) => [name, place]));
    const packages =
      places.size === 0 ? [] : await this.describe({ repo, origins: [...places.keys()] }, false);
    packages.sort((a, b) => (places.get(a.name) ?? 0) - (places.get(b.name) ?? 0));
    return { packages, hasMore: matches.length > MAX_SEARCH_RESULTS };
  }
}
