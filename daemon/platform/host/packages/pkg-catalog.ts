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
/** pkg prints one list for each query, with a row for each member. */
const LISTS = {
  dependencies: '%do',
  reverse_dependencies: '%ro',
  categories: '%C',
  licenses: '%L',
  shlibs_required: '%B',
  shlibs_provided: '%b',
};

/** pkg finds nothing, and does not say why, in a repository that it does not have or has never fetched. */
async function requireRepository(repo: string): Promise<void> {
  const { stdout } = await runProgram('pkg', ['-vv']);
  const sections = stdout
    .slice(stdout.lastIndexOf('\nRepositories:'))
    .matchAll(/^ {2}(\S+): \{([^]*?)^ {2}\}/gm);
  const names = [...sections]
    .filter(([, , body = '']) => /enabled\s*: yes/.test(body))
    .map(([, name]) => name);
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

export class PkgCatalog implements Catalog {
  describe(selection: Selection): Promise<PackageInfo[]> {
    return query(selection, selection.repo === INSTALLED ? INSTALLED_DETAILS : DETAILS);
  }

  async describeInFull(selection: Selection, withFiles: boolean): Promise<PackageInfo[]> {
    const packages = await this.describe(selection);
    if (packages.length === 0) return packages;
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
}
