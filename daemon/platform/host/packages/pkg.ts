import { findProgram } from '../programs.js';
import { ProgramFailed, runProgram } from '../run.js';
import { readPkgFindings } from './findings.js';
import { listRepositories, PkgCatalog, requireRepository } from './pkg-catalog.js';
import { dryRun, planPkgRemovals } from './pkg-removals.js';
import { type PackageChange, readPkgPlan, upgradesOnlyPkg } from './plans.js';
import { stepCommand } from './steps/step.js';
import type { Command, PackageManager } from './types.js';

export const BASE_UPDATER = 'freebsd-update';

const PLAN_UPGRADE = ['pkg', 'upgrade', '-n'];
const AUDIT = ['pkg', 'audit', '-Fr'];
const LIST_OUTDATED = ['pkg', 'version', '-vRl', '<'];
const UPGRADE = ['pkg', 'upgrade', '-y'];

/** None on a host whose base system is made of packages, where freebsd-update refuses to run. */
async function updateBase(...verbs: string[]): Promise<Command[]> {
  if (findProgram(BASE_UPDATER) === undefined) return [];
  const { exitCode } = await runProgram('pkg', ['which', '-q', '/usr/bin/uname'], { allowFailure: true });
  return exitCode === 0
    ? []
    : [stepCommand('update-base', BASE_UPDATER, '--not-running-from-cron', ...verbs)];
}

async function findOwners(paths: readonly string[]): Promise<string[]> {
  const result = await runProgram('pkg', ['which', '-q', ...paths], { allowFailure: true });
  // A file that no package has is a silent failure.
  if (result.exitCode !== 0 && result.stderr.trim() !== '') throw new ProgramFailed('pkg', result);
  return [...new Set([...result.stdout.matchAll(/^(\S+)-[^\s-]+$/gm)].map(([, name = '']) => name))];
}

async function needsReboot(): Promise<boolean> {
  const [installed, running] = await Promise.all([
    // A jail has no installed kernel.
    runProgram('freebsd-version', ['-k'], { allowFailure: true }),
    runProgram('freebsd-version', ['-r']),
  ]);
  return installed.stdout !== '' && installed.stdout !== running.stdout;
}

async function planInstall(origins: readonly string[], repo?: string): Promise<PackageChange[]> {
  for (const name of repo === undefined ? await listRepositories() : [repo]) await requireRepository(name);
  const plan = await dryRun('install', ['-U', ...(repo ? ['--repository', repo] : []), ...origins]);
  const hidden = upgradesOnlyPkg(plan) ? origins : [];
  return [
    ...readPkgPlan(plan),
    ...hidden.map((name): PackageChange => ({
      name,
      action: 'install',
      installed: null,
      available: null,
      security: false,
    })),
  ];
}

/** FreeBSD's pkg(8), with freebsd-update(8) for the base system. */
export function pkg(): PackageManager {
  return {
    program: 'pkg',
    environment: { LC_ALL: 'C', PAGER: 'cat' },
    catalog: new PkgCatalog(),
    // pkg would install a name with the ending of a package file from that file.
    originPattern: /^\w[\w.+-]*(\/\w[\w.+-]*(@\w+)?)?(?<!\.(pkg|tar|t[xbg]z|tzst))$/,
    install: (origins, repo) => ['pkg', 'install', '-y', ...(repo ? ['--repository', repo] : []), ...origins],
    remove: (origins, withDependents) => [
      'pkg',
      'delete',
      '-y',
      ...(withDependents ? ['-R'] : []),
      ...origins,
    ],
    alwaysRemovesDependents: true,
    lock: (origins) => ['pkg', 'lock', '-y', ...origins],
    unlock: (origins) => ['pkg', 'unlock', '-y', ...origins],
    refresh: (force) => ['pkg', 'update', ...(force ? ['-f'] : [])],
    planUpgrade: PLAN_UPGRADE,
    upgrade: UPGRADE,
    autoremove: ['pkg', 'autoremove', '-y'],
    audit: AUDIT,
    checkForUpdates: async () => [
      ...(await updateBase('fetch')),
      stepCommand('go-on', ...AUDIT),
      stepCommand('go-on', ...LIST_OUTDATED),
      PLAN_UPGRADE,
    ],
    readCheck: readPkgFindings,
    update: async (scope) => [
      ...(scope === 'packages' ? [] : await updateBase('fetch', 'install')),
      ...(scope === 'base' ? [] : [UPGRADE]),
    ],
    findOwners,
    planRemovals: planPkgRemovals,
    planInstall,
    needsReboot,
    systemFolders: () => Promise.resolve(['/', '/etc', '/usr/bin', '/usr/local', '/var/db/pkg']),
  };
}
