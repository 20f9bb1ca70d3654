import { dirname } from 'node:path';
import { ProgramFailed, runProgram } from '../run.js';
import { listAvailableSections } from './apt-sections.js';
import {
  type Control,
  dependenciesOf,
  dependentsAmong,
  readControls,
  toPackageInfo,
} from './debian-control.js';
import { readRows, rowFormat } from './table.js';
import { type Catalog, INSTALLED, type PackageInfo, type PackageSummary, type Selection } from './types.js';

/** Stands for every configured source, as opposed to one release. */
export const ANY_RELEASE = 'available';

const CONTROL_FIELDS = [
  'Package',
  'Version',
  'Architecture',
  'Maintainer',
  'Homepage',
  'Section',
  'Description',
];
const INSTALLED_COLUMNS: Record<string, string> = {
  ...Object.fromEntries(
    [...CONTROL_FIELDS, 'Installed-Size', 'Depends', 'Pre-Depends', 'Status'].map((name) => [
      name,
      `\${${name}}`,
    ]),
  ),
  Qualified: '${binary:Package}',
};

/** apt's own way to be pointed at another configuration, and so at another root. */
export function aptEnvironment(): Record<string, string> {
  return process.env.APT_CONFIG ? { APT_CONFIG: process.env.APT_CONFIG } : {};
}

async function ask(program: string, ...args: readonly string[]): Promise<string> {
  return (await runProgram(program, args, { env: aptEnvironment() })).stdout;
}

export async function aptPath(setting: string): Promise<string> {
  return /^PLACE='(.*)'$/m.exec(await ask('apt-config', 'shell', 'PLACE', `${setting}/f`))?.[1] ?? '/';
}

async function askDpkg(...args: readonly string[]): Promise<string> {
  return ask('dpkg-query', `--admindir=${dirname(await aptPath('Dir::State::status'))}`, ...args);
}

export async function findDpkgOwners(paths: readonly string[]): Promise<string[]> {
  const found = await askDpkg('--search', ...paths).catch((error: unknown) => {
    // It exits with 1 if no package has one of them, and still names the others.
    if (error instanceof ProgramFailed && error.result.exitCode === 1) return error.result.stdout;
    throw error;
  });
  const lines = found.split('\n').filter((line) => !/^(local )?diversion /.test(line));
  const names = lines.flatMap((line) => /^(.+?): \//.exec(line)?.[1]?.split(', ') ?? []);
  // apt leaves out the host's own architecture.
  return [...new Set(names.flatMap((name) => [name, name.replace(/:.*/, '')]))];
}

function escapePattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

async function readInstalled(): Promise<Control[]> {
  const rows = readRows(
    await askDpkg('--show', `--showformat=${rowFormat(INSTALLED_COLUMNS)}`),
    INSTALLED_COLUMNS,
  );
  return rows.filter(({ Status = '' }) => !/ (config-files|not-installed)$/.test(Status));
}

async function readAvailable({ origins, category = '' }: Selection): Promise<Control[]> {
  // apt would take a "/" in the pattern for the start of a release, so the caller narrows this down.
  const wanted = origins.length > 0 ? origins : [`?section("${escapePattern(category)}$")`];
  try {
    return readControls(
      await ask('apt-cache', 'show', '--no-all-versions', '-o', 'APT::Cmd::Pattern-Only=true', ...wanted),
    );
  } catch (error) {
    if (error instanceof ProgramFailed && error.result.stderr.includes('No packages found')) return [];
    throw error;
  }
}

function isSelected(control: Control, { origins, category }: Selection): boolean {
  if (origins.length === 0) return category === undefined || control.Section?.split('/').at(-1) === category;
  return (
    origins.includes(control.Package ?? '') || origins.includes(`${control.Package}:${control.Architecture}`)
  );
}

/** Any repository but `local` stands for all of apt's sources. */
export class AptCatalog implements Catalog {
  async describe(selection: Selection): Promise<PackageInfo[]> {
    return (await this.#select(selection)).map(({ info }) => info);
  }

  async describeInFull(selection: Selection, withFiles: boolean): Promise<PackageInfo[]> {
    const packages: PackageInfo[] = [];
    const dependents = dependentsAmong(selection.repo === INSTALLED ? await readInstalled() : []);
    for (const { control, info } of await this.#select(selection)) {
      const listing = withFiles ? await askDpkg('--listfiles', info.origin) : undefined;
      const files = listing?.split('\n').filter((line) => line.startsWith('/') && line !== '/.');
      const users = dependents.get(info.name);
      packages.push({
        ...info,
        dependencies: dependenciesOf(control),
        ...(users && { reverse_dependencies: users }),
        ...(files && { files }),
      });
    }
    return packages;
  }

  async summarize(selection: Selection, words: readonly string[]): Promise<PackageSummary[]> {
    if (selection.repo === INSTALLED || selection.category !== undefined) return this.describe(selection);
    const found = await ask('apt-cache', 'search', '--', ...words.map(escapePattern));
    return [...found.matchAll(/^(\S+) - (.*)$/gm)].map(([, name = '', comment = '']) => ({
      origin: name,
      name,
      comment,
    }));
  }

  repositories(): Promise<string[]> {
    return Promise.resolve([ANY_RELEASE]);
  }

  async categories(repo: string): Promise<string[]> {
    const sections =
      repo === INSTALLED
        ? (await readInstalled()).map(({ Section = '' }) => Section)
        : await listAvailableSections(aptEnvironment());
    return sections.map((section) => section.replace(/^.*\//, ''));
  }

  describeDownloads(repo: string, names: readonly string[]): Promise<PackageInfo[]> {
    return this.describe({ repo, origins: names });
  }

  async #select(selection: Selection): Promise<{ control: Control; info: PackageInfo }[]> {
    if (selection.repo !== INSTALLED) {
      return (await readAvailable(selection))
        .filter((control) => isSelected(control, selection))
        .map((control) => ({ control, info: toPackageInfo(control) }));
    }
    const [controls, marked] = await Promise.all([readInstalled(), ask('apt-mark', 'showauto')]);
    const automatic = new Set(marked.split('\n'));
    return controls
      .filter((control) => isSelected(control, selection))
      .map((control) => {
        const info = toPackageInfo(control);
        const isAutomatic = automatic.has(info.name) || automatic.has(info.origin);
        const isLocked = control.Status?.startsWith('hold ');
        return {
          control,
          info: { ...info, automatic: isAutomatic ? '1' : '0', locked: isLocked ? '1' : '0' },
        };
      });
  }
}
