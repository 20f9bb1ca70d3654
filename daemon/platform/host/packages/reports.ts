// Reads what the commands of apt, pkg and freebsd-update print under LC_ALL=C.

/** Whether `planUpgrade` found anything to do. */
export function readUpgradePlan(output: string): boolean {
  return /^(Inst |Conf |Number of packages to be |New version of pkg detected)/m.test(output);
}

/** Whether `freebsd-update fetch` found anything to install. */
export function readBaseFetch(output: string): boolean {
  return !/^No updates needed/m.test(output);
}

/** Reads `pkg audit -qr`: a `name-version` line for each vulnerable package, and in some versions its dependents. */
export function readAudit(output: string): { vulnerable: string[]; impacted: string[] } {
  const vulnerable = [...output.matchAll(/^([\w.+-]{1,200})-\d[\w.,+]*$/gm)].map(([, name = '']) => name);
  const impacted = [...output.matchAll(/^ *Packages that depend on \S+: (.+)$/gm)].flatMap(([, names = '']) =>
    names.trim().split(', '),
  );
  return { vulnerable: [...new Set(vulnerable)], impacted: [...new Set(impacted)].filter(Boolean) };
}
