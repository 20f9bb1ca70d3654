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
  message: '%M',
  repository: '%R',
};
const INSTALLED_DETAILS = { ...DETAILS, automatic: '%a', locked: '%k', time: '%t' };
/** pkg prints one list for each query, with a row for each member. */
const LISTS = {
  dependencies: '%do',
  reverse_dependencies: '%ro',
  categories: '%C',
  licenses: '%L',
  shlibs_required: '%B',
  shlibs_provided: '%b',
};

async function query<Column extends string>(
  { repo, origins, category }: Selection,
  columns: Readonly<Record<Column, string>>,
): Promise<Record<Column, string>[]> {
  const source = repo === INSTALLED ? ['query'] : ['rquery', '-U', '-r', repo];
  const scope = category === undefined ? ['-a'] : ['-e', `%o ~ ${category}/*`];
  const args = [...source, ...(origins.length > 0 ? [] : scope), rowFormat(columns), ...origins];
  const result = await runProgram('pkg', args, { allowFailure: true });
  // Finding nothing is a silent failure.
  if (result.exitCode !== 0 && result.stderr.trim() !== '') throw new ProgramFailed('pkg', result);
  return readRows(result.stdout, columns);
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
    for (const [field, member] of Object.entries({ ...LISTS, ...(withFiles && { files: '%Fp' }) })) {
      const lists = groupByName(await query(selection, { name: '%n', member }));
      for (const info of packages) info[field] = (lists.get(info.name) ?? []).map((row) => row.member);
    }
    const options = groupByName(await query(selection, { name: '%n', key: '%Ok', value: '%Ov' }));
    for (const info of packages) {
      info.options = Object.fromEntries((options.get(info.name) ?? []).map(({ key, value }) => [key, value]));
    }
    return packages;
  }

  summarize(selection: Selection): Promise<PackageSummary[]> {
    return query(selection, SUMMARY);
  }
}
