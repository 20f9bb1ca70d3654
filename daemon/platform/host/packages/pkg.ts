import { findProgram } from '../programs.js';
import { ProgramFailed, runProgram } from '../run.js';
import { PkgCatalog } from './pkg-catalog.js';
import { planPkgRemovals } from './pkg-removals.js';
import { stepCommand } from './steps/step.js';
import type { Command, PackageManager } from './types.js';

export const BASE_UPDATER = 'freebsd-update';

const PLAN_UPGRADE = ['pkg', 'upgrade', '-n'];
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

async function kernelVersion(flag: '-k' | '-r'): Promise<string> {
  return (await runProgram('freebsd-version', [flag], { allowFailure: true })).stdout;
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
    audit: ['pkg', 'audit', '-Fr'],
    checkForUpdates: async () => [...(await updateBase('fetch')), PLAN_UPGRADE],
    update: async (scope) => [
      ...(scope === 'packages' ? [] : await updateBase('fetch', 'install')),
      ...(scope === 'base' ? [] : [UPGRADE]),
    ],
    findOwners,
    planRemovals: planPkgRemovals,
    async needsReboot() {
      const [installed, running] = await Promise.all([kernelVersion('-k'), kernelVersion('-r')]);
      // A jail has no installed kernel.
      return installed !== '' && installed !== running;
    },
  };
}
