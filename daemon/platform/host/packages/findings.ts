// Puts together what the commands of a check for updates have printed.
import {
  type PackageChange,
  readAptKeptBack,
  readAptPlan,
  readPkgOutdated,
  readPkgPlan,
  upgradesOnlyPkg,
} from './plans.js';
import { readAudit, readBaseFetch, readBaseVersion } from './reports.js';

/** The output of each command of a check, by what it asked. */
export interface CheckOutputs {
  readonly plan: string;
  /** Absent where freebsd-update was not asked. */
  readonly base?: string;
  /** All of the commands' together. */
  readonly all: string;
}

export interface Findings {
  readonly packages: readonly PackageChange[];
  /** The patch level that freebsd-update has fetched. Null if none waits, and empty if it named none. */
  readonly base: string | null;
  /** They have a newer version, which an update would not install. */
  readonly heldBack: readonly string[];
  /** They are known to be vulnerable, and an update would not change them. */
  readonly unfixed: readonly string[];
  /** Why it is not known which packages are security fixes. */
  readonly securityError: string | null;
  /** Why more may wait than was found, although no command failed. */
  readonly error: string | null;
}

export function readAptFindings({ plan }: CheckOutputs): Findings {
  const [packages, heldBack] = [readAptPlan(plan), readAptKeptBack(plan)];
  const error = /^\d+ upgraded, /m.test(plan) ? null : 'apt-get gave no plan';
  return { packages, base: null, heldBack, unfixed: [], securityError: null, error };
}

/** Where the base system is made of packages, its patch releases are security advisories and errata. */
function isBasePatch({ name, available }: PackageChange): boolean {
  return name.startsWith('FreeBSD-') && /\dp\d+$/.test(available ?? '');
}

function findPkgError({ plan, all }: CheckOutputs): string | null {
  const unreachable = /^Unable to update repository .*/m.exec(all)?.[0];
  if (unreachable !== undefined) return unreachable;
  const isPlan = /^(Your packages are up to date|Number of packages to be |New version of pkg)/m.test(plan);
  return isPlan ? null : 'pkg gave no plan';
}

export function readPkgFindings(outputs: CheckOutputs): Findings {
  const { plan, base, all } = outputs;
  const outdated = readPkgOutdated(all);
  const changes = upgradesOnlyPkg(plan) && outdated.length > 0 ? outdated : readPkgPlan(plan);
  const changed = new Set(changes.map(({ name }) => name));
  const vulnerable = new Set(readAudit(all).vulnerable);
  return {
    packages: changes.map((change) => ({
      ...change,
      security: change.action === 'upgrade' && (vulnerable.has(change.name) || isBasePatch(change)),
    })),
    base: base !== undefined && readBaseFetch(base) ? (readBaseVersion(base) ?? '') : null,
    heldBack: outdated.map(({ name }) => name).filter((name) => !changed.has(name)),
    unfixed: [...vulnerable].filter((name) => !changed.has(name)),
    securityError: /^\d+ problem\(s\) in /m.test(all) ? null : 'pkg audit gave no result',
    error: findPkgError(outputs),
  };
}
