import type { PackageInfo } from './types.js';

/** The fields of one package, by their names in a Debian control file. */
export type Control = Readonly<Partial<Record<string, string>>>;

/** Reads the paragraphs that apt-cache and dpkg-query print (deb822). */
export function readControls(output: string): Control[] {
  return output
    .split('\n\n')
    .map((paragraph): Control => {
      const fields = paragraph.split(/\n(?! )/).map((field) => /^([\w-]+): ?(.*)$/s.exec(field) ?? []);
      return Object.fromEntries(fields.map(([, name = '', value]) => [name, value]));
    })
    .filter((control) => control.Package !== undefined);
}

/** The names in a list such as `a (>= 1), b | c:any`. */
export function dependenciesOf(control: Control): string[] {
  const list = `${control['Pre-Depends'] ?? ''},${control.Depends ?? ''}`;
  return [...new Set(list.split(/[,|]/).flatMap((item) => /[^\s:(]+/.exec(item) ?? []))];
}

/** For each name, the origins of the packages that depend on it. */
export function dependentsAmong(controls: readonly Control[]): Map<string, string[]> {
  const dependents = new Map<string, string[]>();
  for (const control of controls) {
    for (const name of dependenciesOf(control)) {
      const origins = dependents.get(name) ?? [];
      origins.push(control.Qualified ?? control.Package ?? '');
      dependents.set(name, origins);
    }
  }
  return dependents;
}

export function toPackageInfo(control: Control): PackageInfo {
  const name = control.Package ?? '';
  const [comment = '', ...lines] = (control.Description ?? control['Description-en'] ?? '').split('\n');
  return {
    origin: control.Qualified ?? name,
    name,
    version: control.Version ?? '',
    comment,
    desc: lines.map((line) => line.replace(/^ (\.$)?/, '')).join('\n'),
    arch: control.Architecture ?? '',
    maintainer: control.Maintainer ?? '',
    www: control.Homepage ?? '',
    categories: control.Section ? [control.Section.replace(/^.*\//, '')] : [],
    flatsize: String(Number(control['Installed-Size'] ?? 0) * 1024),
    ...(control.Size !== undefined && { pkgsize: control.Size }),
  };
}
