import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { release as kernelRelease } from 'node:os';
import { join } from 'node:path';
import { runProgram } from '../run.js';
import { ANY_RELEASE, AptCatalog, aptEnvironment, aptPath, findDpkgOwners } from './apt-catalog.js';
import { readAptFindings } from './findings.js';
import { hasNewerKernel } from './linux-kernel.js';
import { readAptPlan } from './plans.js';
import { readAptRemovals } from './reports.js';
import { stepCommand } from './steps/step.js';
import type { Command, PackageManager } from './types.js';

const PLAN_TIMEOUT_MS = 300_000;

function options(...settings: string[]): string[] {
  return settings.flatMap((setting) => ['-o', setting]);
}

/** Without it apt tries an unknown name as a regular expression, so `lib.` would mean thousands of packages. */
const EXACT_NAMES = options('APT::Cmd::Pattern-Only=true');

/** Waits for another apt, and keeps configuration files that the admin has changed. */
const UNATTENDED = options(
  'DPkg::Lock::Timeout=600',
  'DPkg::Options::=--force-confdef',
  'DPkg::Options::=--force-confold',
);

function change(verb: string, ...args: readonly string[]): Command {
  return ['apt-get', verb, '-y', ...UNATTENDED, ...args];
}

const REFRESH = stepCommand('wait-for-lock', 'apt-get', 'update', ...options('APT::Update::Error-Mode=any'));
const PLAN_UPGRADE = ['apt-get', 'upgrade', '--simulate', '--with-new-pkgs'];
const UPGRADE = change('upgrade', '--with-new-pkgs');

async function simulate([program = '', ...args]: Command): Promise<string> {
  const settings = { env: aptEnvironment(), timeoutMs: PLAN_TIMEOUT_MS };
  return (await runProgram(program, ['--simulate', ...args], settings)).stdout;
}

function install(origins: readonly string[], repo = ANY_RELEASE): Command {
  const release = repo === ANY_RELEASE ? [] : ['--target-release', repo];
  return change('install', ...EXACT_NAMES, ...release, ...origins);
}

/** Debian's kernel packages leave no reboot-required unless unattended-upgrades is installed. */
async function needsReboot(): Promise<boolean> {
  const root = await aptPath('Dir');
  if (existsSync(join(root, 'run', 'reboot-required'))) return true;
  return hasNewerKernel(await readdir(join(root, 'boot')).catch(() => []), kernelRelease());
}

async function systemFolders(): Promise<string[]> {
  const root = await aptPath('Dir');
  return ['', 'etc', 'usr', 'var/lib/dpkg'].map((folder) => join(root, folder));
}

export function apt(): PackageManager {
  return {
    program: 'apt-get',
    environment: { ...aptEnvironment(), LC_ALL: 'C', DEBIAN_FRONTEND: 'noninteractive' },
    catalog: new AptCatalog(),
    // A last "-" would turn an install into a removal.
    originPattern: /^[a-z0-9][a-z0-9+.-]*(:[a-z0-9-]+)?(?<!-)$/,
    install,
    remove(origins, withDependents) {
      const alone = withDependents ? [] : options('APT::Get::CallResolver=false');
      // A last "+" would turn the removal into an install, unless a "-" follows it.
      return change(
        'remove',
        ...EXACT_NAMES,
        ...alone,
        ...origins.map((origin) => origin.replace(/\+$/, '+-')),
      );
    },
    alwaysRemovesDependents: false,
    lock: (origins) => stepCommand('wait-for-lock', 'apt-mark', 'hold', ...EXACT_NAMES, ...origins),
    unlock: (origins) => stepCommand('wait-for-lock', 'apt-mark', 'unhold', ...EXACT_NAMES, ...origins),
    refresh: () => REFRESH,
    planUpgrade: PLAN_UPGRADE,
    upgrade: UPGRADE,
    autoremove: change('autoremove'),
    audit: PLAN_UPGRADE,
    readCheck: readAptFindings,
    checkForUpdates: () => Promise.resolve([REFRESH, PLAN_UPGRADE]),
    update: (scope) => Promise.resolve(scope === 'base' ? [] : [REFRESH, UPGRADE]),
    findOwners: findDpkgOwners,
    planRemovals: async (command) => readAptRemovals(await simulate(command)),
    planInstall: async (origins, repo) => readAptPlan(await simulate(install(origins, repo))),
    needsReboot,
    systemFolders,
  };
}
