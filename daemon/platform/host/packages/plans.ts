// Reads the dry runs of apt and pkg, under LC_ALL=C.

export const CHANGE_ACTIONS = ['upgrade', 'install', 'reinstall', 'downgrade', 'remove'] as const;

/** What a command would do to one package. */
export interface PackageChange {
  readonly name: string;
  readonly action: (typeof CHANGE_ACTIONS)[number];
  readonly installed: string | null;
  readonly available: string | null;
  readonly security: boolean;
}

const APT_CHANGE = /^(Inst|Remv|Purg) (\S+)(?: \[([^\s\]]+)\])?(?: \((\S+) ([^\n[]*))?/gm;
/** As in `Debian-Security:12/stable-security` and `Ubuntu:24.04/noble-security`. */
const SECURITY_SUITE = /-security\b/i;

export function readAptPlan(output: string): PackageChange[] {
  return [...output.matchAll(APT_CHANGE)].map(([, verb, name = '', installed, available, suites = '']) => {
    const replacing = installed === available ? 'reinstall' : 'upgrade';
    const adding = installed === undefined ? 'install' : replacing;
    return {
      name,
      action: verb === 'Inst' ? adding : 'remove',
      installed: installed ?? null,
      available: available ?? null,
      security: SECURITY_SUITE.test(suites),
    };
  });
}

/** Those on hold, and those whose upgrade would have to remove another. */
export function readAptKeptBack(output: string): string[] {
  const list = /^The following packages have been kept back:\n((?: .*\n?)*)/m.exec(output)?.[1] ?? '';
  return list.split(/\s+/).filter(Boolean);
}

const PKG_SECTION = /^(?:New|Installed) packages to be ([A-Z]+):\n((?:\t.*\n?)*)/gm;
/** A reinstall has `name-version`, as all entries of older versions do. */
const PKG_ENTRY = /^\t(?:([^\s:]+): (\S+)(?: -> (\S+))?|(\S+)-([^\s-]+)(?= |$))/gm;
const PKG_ACTIONS = new Map<string, PackageChange['action']>([
  ['UPGRADED', 'upgrade'],
  ['INSTALLED', 'install'],
  ['REINSTALLED', 'reinstall'],
  ['DOWNGRADED', 'downgrade'],
  ['REMOVED', 'remove'],
]);

/** pkg's plan does not tell what is a security fix. */
export function readPkgPlan(output: string): PackageChange[] {
  return [...output.matchAll(PKG_SECTION)].flatMap(([, heading = '', lines = '']) => {
    const action = PKG_ACTIONS.get(heading);
    if (action === undefined) return [];
    return [...lines.matchAll(PKG_ENTRY)].map(
      ([, name, version, next, joinedName = '', joinedVersion = '']) => ({
        name: name ?? joinedName,
        action,
        installed: action === 'install' ? null : (version ?? joinedVersion),
        available: action === 'remove' ? null : (next ?? version ?? joinedVersion),
        security: false,
      }),
    );
  });
}

/** Reads `pkg version -vRl '<'`, which also names the packages that a plan leaves out. */
export function readPkgOutdated(output: string): PackageChange[] {
  const rows = output.matchAll(/^(\S{1,200})-([^\s-]{1,200}) +< +needs updating \(\S+ has ([^\s)]+)\)/gm);
  return [...rows].map(([, name = '', installed = '', available = '']) => ({
    name,
    action: 'upgrade',
    installed,
    available,
    security: false,
  }));
}

/** While pkg itself is out of date, its plan shows nothing else. */
export function upgradesOnlyPkg(output: string): boolean {
  return output.includes('New version of pkg detected');
}
