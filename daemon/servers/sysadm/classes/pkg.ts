import { z } from 'zod';
import { type Command, INSTALLED, type PackageInfo } from '../../../platform/host/packages/types.js';
import { findProgram } from '../../../platform/host/programs.js';
import type { Packages } from '../../../features/packages/packages.js';
import type { GuardOptions } from '../../../features/packages/removal-guard.js';
import { type Action, action, type SysadmClass } from '../declare.js';
import { oneOrMore, textFlag } from './job-replies.js';

const MAX_ORIGINS = 1000;
const MAX_EXCLUDES = 20;
const MAX_LENGTH = 200;

const nothing = z.object({});
const forcible = z.object({ force: textFlag.default(false) });
const unlessForced = ({ force }: GuardOptions): GuardOptions => ({ force });
const word = z
  .string()
  .max(MAX_LENGTH)
  .regex(/^\w[\w.+-]*$/, 'expected letters, digits and . _ + -');
/** Clients send an empty text for "not given". */
const optionalWord = z.preprocess((text) => (text === '' ? undefined : text), word.optional());
const searchText = z
  .string()
  .max(MAX_LENGTH)
  .regex(/^\P{Control}*$/u, 'expected printable text');
const place = { repo: optionalWord.transform((repo) => repo ?? INSTALLED), category: optionalWord };

/** Flavors of one port share its origin, so all but the first go by their name. */
function byOrigin(packages: readonly PackageInfo[]): Map<string, PackageInfo> {
  const keyed = new Map<string, PackageInfo>();
  for (const info of packages) keyed.set(keyed.has(info.origin) ? info.name : info.origin, info);
  return keyed;
}

/** The original client hides each installed package that has this field, even an empty one. */
function withoutEmptyDependents(info: PackageInfo): PackageInfo {
  const { reverse_dependencies: dependents, ...rest } = info;
  return dependents?.length === 0 ? rest : info;
}

function lookUpActions(packages: Packages, origin: z.ZodString): Record<string, Action> {
  return {
    pkg_info: action({
      level: 'audit',
      writes: false,
      input: z.object({
        ...place,
        pkg_origins: oneOrMore(origin, 0, MAX_ORIGINS).default([]),
        result: z.enum(['simple', 'full']).optional(),
      }),
      async run({ pkg_origins: origins, result, ...where }, { dialect }) {
        const found = await packages.describe({ ...where, origins }, result === 'full');
        const shown = dialect === 'stock' ? found.map(withoutEmptyDependents) : found;
        return { pkg_info: Object.fromEntries(byOrigin(shown)) };
      },
    }),
    pkg_search: action({
      level: 'audit',
      writes: false,
      input: z.object({
        ...place,
        search_term: searchText.trim().min(1),
        search_excludes: oneOrMore(searchText, 0, MAX_EXCLUDES).default([]),
      }),
      async run({ search_term, search_excludes, ...where }) {
        const { packages: found, hasMore } = await packages.search(where, search_term, search_excludes);
        const keyed = byOrigin(found);
        const results = { ...Object.fromEntries(keyed), results_order: [...keyed.keys()] };
        return { pkg_search: results, ...(hasMore && { truncated: 'true' }) };
      },
    }),
    list_repos: action({
      level: 'audit',
      writes: false,
      input: nothing,
      run: async () => ({ list_repos: await packages.repositories() }),
    }),
    list_categories: action({
      level: 'audit',
      writes: false,
      input: z.object({ repo: place.repo }),
      run: async ({ repo }) => ({ list_categories: await packages.categories(repo) }),
    }),
    pkg_install_verify: action({
      level: 'audit',
      writes: false,
      input: z.object({ repo: place.repo, pkg_origins: oneOrMore(origin, 1, MAX_ORIGINS) }),
      async run({ repo, pkg_origins: origins }) {
        const { downloads, removed } = await packages.previewInstall(
          origins,
          repo === INSTALLED ? undefined : repo,
        );
        const install = Object.fromEntries(
          downloads.map(({ name, origin, version, comment, pkgsize, flatsize }) => [
            name,
            { name, origin, version, comment, pkgsize, flatsize },
          ]),
        );
        return { pkg_install_verify: { install_origins: origins, repo, install, conflicts: removed } };
      },
    }),
  };
}

function jobActions(packages: Packages, origin: z.ZodString): Record<string, Action> {
  const { manager } = packages;
  const named = z.object({ pkg_origins: oneOrMore(origin, 1, MAX_ORIGINS) });

  function job<Input>(
    [name, summary]: readonly [string, string],
    input: z.ZodType<Input>,
    command: (input: Input) => Command,
    guard?: (input: Input) => GuardOptions,
  ): [string, Action] {
    const queue: Action<Input>['run'] = async (args, { caller }) => {
      const { processId, commands } = await packages.queue(
        name,
        command(args),
        caller.username,
        guard?.(args),
      );
      return { [name]: { status: 'pending', proc_cmd: commands.at(-1), proc_id: processId } };
    };
    const hints = { summary, show: ['pkg_origins', 'repo'] };
    return [name, action({ level: 'admin', writes: true, input, audit: hints, run: queue })];
  }

  return Object.fromEntries([
    job(
      ['pkg_install', 'Install packages'],
      named.extend({ repo: optionalWord, ...forcible.shape }),
      ({ pkg_origins, repo }) => manager.install(pkg_origins, repo === INSTALLED ? undefined : repo),
      unlessForced,
    ),
    job(
      ['pkg_remove', 'Remove packages'],
      named.extend({ recursive: textFlag.default(true), ...forcible.shape }),
      ({ pkg_origins, recursive }) => manager.remove(pkg_origins, recursive),
      ({ pkg_origins, recursive, force }) => ({
        force,
        only: !recursive && manager.alwaysRemovesDependents ? pkg_origins : undefined,
      }),
    ),
    job(['pkg_lock', 'Lock packages'], named, ({ pkg_origins }) => manager.lock(pkg_origins)),
    job(['pkg_unlock', 'Unlock packages'], named, ({ pkg_origins }) => manager.unlock(pkg_origins)),
    job(['pkg_update', 'Refresh the package lists'], forcible, ({ force }) => manager.refresh(force)),
    job(['pkg_check_upgrade', 'Check for package upgrades'], nothing, () => manager.planUpgrade),
    job(['pkg_upgrade', 'Upgrade packages'], forcible, () => manager.upgrade, unlessForced),
    job(['pkg_autoremove', 'Remove unused packages'], forcible, () => manager.autoremove, unlessForced),
    job(['pkg_audit', 'Check packages for vulnerabilities'], nothing, () => manager.audit),
  ]);
}

export function pkgClass(packages: Packages): SysadmClass {
  const { originPattern, program } = packages.manager;
  const origin = z.string().max(MAX_LENGTH).regex(originPattern, 'expected the name of a package');
  return {
    path: 'sysadm/pkg',
    available: () => findProgram(program) !== undefined,
    actions: { ...lookUpActions(packages, origin), ...jobActions(packages, origin) },
  };
}
