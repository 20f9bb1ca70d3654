// Reads what the commands of apt, pkg and freebsd-update print under LC_ALL=C.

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

/** The names under "to be REMOVED" in a plan of pkg's. Older versions write `name-version`. */
export function readPkgRemovals(output: string): string[] {
  const sections = [...output.matchAll(/^Installed packages to be REMOVED:\n((?:\t.*\n?)*)/gm)];
  return sections.flatMap(([, lines = '']) =>
    [...lines.matchAll(/^\t(?:([^\s:]+):|(\S+)-[^\s-]+)(?: |$)/gm)].map(
      ([, name, older = '']) => name ?? older,
    ),
  );
}

/** The names that `apt-get --simulate` would remove. Those of another architecture have it after a colon. */
export function readAptRemovals(output: string): string[] {
  return [...output.matchAll(/^(?:Remv|Purg) (\S+)/gm)].map(([, name = '']) => name);
}

/** Reads `pkg audit -r`, and the bare `name-version` lines of `-q`, which stored jobs have. */
export function readAudit(output: string): { vulnerable: string[]; impacted: string[] } {
  const vulnerable = [...output.matchAll(/^([\w.+-]{1,200})-\d[\w.,+]*( is vulnerable:)?$/gm)].map(
    ([, name = '']) => name,
  );
  const impacted = [...output.matchAll(/^ *Packages that depend on \S+: (.+)$/gm)].flatMap(([, names = '']) =>
    names.trim().split(', '),
  );
  return { vulnerable: [...new Set(vulnerable)], impacted: [...new Set(impacted)].filter(Boolean) };
}
