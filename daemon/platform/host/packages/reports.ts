// Reads what the commands of apt, pkg and freebsd-update print under LC_ALL=C.
import { type PackageChange, readAptPlan, readPkgPlan } from './plans.js';

/** Whether `planUpgrade` found anything to do. */
export function readUpgradePlan(output: string): boolean {
  return /^(Inst |Conf |Number of packages to be |New version of pkg detected)/m.test(output);
}

/** Whether `freebsd-update fetch` found anything to install. */
export function readBaseFetch(output: string): boolean {
  return !/^No updates needed/m.test(output);
}

/** The release that `freebsd-update fetch` says is past its end of life, if any. */
export function readEndOfLife(output: string): string | undefined {
  return /^WARNING: (.{1,80}) HAS PASSED ITS END-OF-LIFE DATE/m.exec(output)?.[1];
}

/** The patch level that `freebsd-update fetch` would update to. */
export function readBaseVersion(output: string): string | undefined {
  return /as part of updating to\s(\S{1,80}):$/m.exec(output)?.[1];
}

function removedBy(plan: readonly PackageChange[]): string[] {
  return plan.filter(({ action }) => action === 'remove').map(({ name }) => name);
}

export function readPkgRemovals(output: string): string[] {
  return removedBy(readPkgPlan(output));
}

/** Those of another architecture have it after a colon. */
export function readAptRemovals(output: string): string[] {
  return removedBy(readAptPlan(output));
}

/**
 * Reads `pkg audit -r`, and the bare `name-version` lines of `-q`, which stored jobs have.
 * For apt it reads a plan, since what has a security fix waiting is vulnerable.
 */
export function readAudit(output: string): { vulnerable: string[]; impacted: string[] } {
  const vulnerable = [...output.matchAll(/^([\w.+-]{1,200})-\d[\w.,+]*( is vulnerable:)?$/gm)].map(
    ([, name = '']) => name,
  );
  for (const { name, action, security } of readAptPlan(output))
    if (security && action === 'upgrade') vulnerable.push(name);
  const impacted = [...output.matchAll(/^ *Packages that depend on \S+: (.+)$/gm)].flatMap(([, names = '']) =>
    names.trim().split(', '),
  );
  return { vulnerable: [...new Set(vulnerable)], impacted: [...new Set(impacted)].filter(Boolean) };
}
