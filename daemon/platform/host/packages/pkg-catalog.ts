import { Refusal } from '../../../common/errors.js';
import { ProgramFailed, runProgram } from '../run.js';
import { readRows, rowFormat } from './table.js';
import { type Catalog, INSTALLED, type PackageInfo, type PackageSummary, type Selection } from './types.js';

// The placeholders are those of pkg-query(8) and pkg-rquery(8).
const SUMMARY = { origin: '%o', name: '%n', comment: '%c' };
const DETAILS = {
  ...SUMMARY,
  version: '%v',
  desc: '%e',
  arch: '%q',
  maintainer: '%m',
  www: '%w',
  prefix: '%p',
  flatsize: '%sb',
  repository: '%R',
};
const INSTALLED_DETAILS = { ...DETAILS, message: '%M', automatic: '%a', locked: '%k', time: '%t' };
const NAMES_PER_SEARCH = 100;
/** pkg prints one list for each query, with a row for each member. */
const LISTS = {
  dependencies: '%do',
  reverse_dependencies: '%ro',
  categories: '%C',
  licenses: '%L',
  shlibs_required: '%B',
  shlibs_provided: '%b',
};

export async function listRepositories(): Promise<string[]> {
  const { stdout } = await runProgram('pkg', ['-vv']);
  const sections = stdout
    .slice(stdout.lastIndexOf('\nRepositories:'))
    .matchAll(/^ {2}(\S+): \{([^]*?)^ {2}\}/gm);
  return [...sections].filter(([, , body = '']) => /enabled\s*: yes/.test(body)).map(([, name = '']) => name);
}

/** pkg finds nothing, and does not say why, in a repository that it does not have or has never fetched. */
export async function requireRepository(repo: string): Promise<void> {
  const names = await listRepositories();
  if (!names.includes(repo))
    throw new Refusal(
      'notFound',
      `pkg has no repository ${repo}. It has: ${[INSTALLED, ...names].join(', ')}`,
    );
  const { exitCode } = await runProgram('pkg', ['rquery', '-U', '-r', repo, '-e', '%n = pkg', '%n'], {
    allowFailure: true,
  });
  if (exitCode !== 0)
    throw new Refusal('conflict', `The catalog of ${repo} has not been fetched: run pkg_update`);
}

async function query<Column extends string>(
  { repo, origins, category }: Selection,
  columns: Readonly<Record<Column, string>>,
): Promise<Record<Column, string>[]> {
  const source = repo === INSTALLED ? ['query'] : ['rquery', '-U', '-r', repo];
  const scope = category === undefined ? ['-a'] : ['-e', `%o ~ ${category}/*`];
  const args = [...source, ...(origins.length > 0 ? [] : scope), rowFormat(columns), ...origins];
  const result = await runProgram('pkg', args, { allowFailure: true });
  const rows = readRows(result.stdout, columns);
  if (rows.length === 0 && repo !== INSTALLED) await requireRepository(repo);
  // Finding nothing is a silent failure.
  if (result.exitCode !== 0 && result.stderr.trim() !== '') throw new ProgramFailed('pkg', result);
  return rows;
}

/** From 2.7 on, an empty list has one row, with nothing in the place of its member. */
async function queryMembers<Column extends string>(
  selection: Selection,
  columns: Readonly<Record<Column | 'name' | 'member', string>>,
): Promise<Map<string, Record<Column | 'name' | 'member', string>[]>> {
  return groupByName((await query(selection, columns)).filter(({ member }) => member !== ''));
}

function groupByName<Row extends { name: string }>(rows: readonly Row[]): Map<string, Row[]> {
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    const group = groups.get(row.name) ?? [];
    group.push(row);
    groups.set(row.name, group);
  }
  return groups;
}

/** rquery has no placeholder for the size of a download, but the raw manifests of a search have it. */
async function addDownloadSizes(repo: string, packages: readonly PackageInfo[]): Promise<void> {
  for (let start = 0; start < packages.length; start += NAMES_PER_SEARCH) {
    const some = new Map(packages.slice(start, start + NAMES_PER_SEARCH).map((info) => [info.name, info]));
    const pattern = `^(${[...some.keys()].map((name) => name.replace(/[.+]/g, '[$&]')).join('|')})$`;
    const options = ['-U', '-r', repo, '-S', 'name', '-R', '--raw-format', 'json-compact'];
    const { stdout } = await runProgram('pkg', ['search', ...options, '-x', pattern]);
    // Newer versions print an array, and older ones a manifest on each line.
    const array = stdout.trimStart().startsWith('[')
      ? stdout
      : `[${stdout.trim().replace(/\}\s*\{"name"/g, '},{"name"')}]`;
    for (const { name, pkgsize } of JSON.parse(array) as { name: string; pkgsize?: number }[]) {
      const info = some.get(name);
      if (info !== undefined && pkgsize !== undefined) info.pkgsize = String(pkgsize);
    }
  }
}

export class PkgCatalog implements Catalog {
  describe(selection: Selection): Promise<PackageInfo[]> {
    return query(selection, selection.repo === INSTALLED ? INSTALLED_DETAILS : DETAILS);
  }

  async describeInFull(selection: Selection, withFiles: boolean): Promise<PackageInfo[]> {
    const packages = await this.describe(selection);
    if (packages.length === 0) return packages;
    if (selection.repo !== INSTALLED) await addDownloadSizes(selection.repo, packages);
    for (const [field, member] of Object.entries({ ...LISTS, ...(withFiles && { files: '%Fp' }) })) {
      const lists = await queryMembers(selection, { name: '%n', member });
      for (const info of packages) info[field] = (lists.get(info.name) ?? []).map((row) => row.member);
    }
    const options = await queryMembers(selection, { name: '%n', member: '%Ok', value: '%Ov' });
    for (const info of packages) {
      info.options = Object.fromEntries(
        (options.get(info.name) ?? []).map(({ member, value }) => [member, value]),
      );
    }
    return packages;
  }

  summarize(selection: Selection): Promise<PackageSummary[]> {
    return query(selection, SUMMARY);
  }

  repositories(): Promise<string[]> {
    return listRepositories();
  }

  async categories(repo: string): Promise<string[]> {
    const rows = await query({ repo, origins: [] }, { origin: '%o' });
    return rows.flatMap(({ origin }) => /^[^/]+(?=\/)/.exec(origin) ?? []);
  }

  async describeDownloads(repo: string, names: readonly string[]): Promise<PackageInfo[]> {
    const packages = await this.describe({ repo, origins: names });
    await addDownloadSizes(repo, packages);
    return packages;
  }
}
