import type { ISql } from 'postgres';
import { Refusal } from '../../common/errors.js';
import { phrase, quote } from '../../common/phrase.js';
import { listTables } from '../../platform/store/backup/tables.js';
import { appliedVersions, listMigrations } from '../../platform/store/migrate.js';
import { Comparison } from './clashes.js';
import { countEvents, MAX_EVENT_MIB } from './events.js';
import { CARRIED, JOURNAL, LEFT_BEHIND } from './tables.js';
import type { ClashKind, JoinPlan, TableCount } from './types.js';

export interface Host {
  readonly id: number;
  readonly uid: string;
  readonly name: string;
}

export interface Survey {
  readonly host: Host;
  readonly plan: JoinPlan;
  readonly comparison: Comparison;
}

function readHosts(sql: ISql): Promise<Host[]> {
  return sql<Host[]>`select id, uid, name from machines where uid is not null order by id`;
}

/** False for an empty database. An older one is refused, since a join that fails must not have migrated it. */
export async function hasOurTables(fleet: ISql): Promise<boolean> {
  const applied = await appliedVersions(fleet);
  if (applied.length === 0) {
    if ((await listTables(fleet)).length === 0) return false;
    throw new Refusal(
      'conflict',
      phrase`That database has the tables of another program. Give an empty one, or a fleet's`,
    );
  }
  const known = listMigrations().map(({ version }) => version);
  if (applied.some((version) => !known.includes(version)))
    throw new Refusal('conflict', phrase`The fleet runs a newer Deckhand. Upgrade this host first`);
  if (known.some((version) => !applied.includes(version)))
    throw new Refusal('conflict', phrase`The fleet runs an older Deckhand. Upgrade one of its hosts first`);
  return true;
}

async function countRows(own: ISql, events: number): Promise<TableCount[]> {
  const counts: TableCount[] = [];
  for (const { name: table } of await listTables(own)) {
    if (table !== JOURNAL && !Object.hasOwn(CARRIED, table) && !Object.hasOwn(LEFT_BEHIND, table))
      throw new Refusal(
        'conflict',
        phrase`This host's database has a table ${quote(table)} that a join would lose`,
      );
    const [{ count }] =
      table === JOURNAL
        ? [{ count: events }]
        : await own<[{ count: number }]>`select count(*) from ${own(table)}`;
    counts.push({ table, rows: count, left_because: LEFT_BEHIND[table] ?? null });
  }
  return counts;
}

/** Reads both databases and changes neither. */
export async function survey(own: ISql, fleet: ISql, merge: readonly ClashKind[]): Promise<Survey> {
  const [host, another] = await readHosts(own);
  if (host === undefined || another !== undefined)
    throw new Refusal(
      'conflict',
      phrase`This host shares its database with others. Only a single host can join a fleet`,
    );
  const comparison = new Comparison(own, fleet, merge);
  const isSetUp = await hasOurTables(fleet);
  const hosts = isSetUp ? await readHosts(fleet) : [];
  const twin = hosts.find(({ uid }) => uid === host.uid);
  if (twin !== undefined)
    throw new Refusal(
      'conflict',
      phrase`The fleet knows this host already, as machine ${twin.id}. If that is a copy or a leftover, delete it there`,
    );
  if (isSetUp) await comparison.run({ hasHosts: hosts.length > 0 });

  const { clashes, notes } = comparison;
  const events = await countEvents(own);
  if (hosts.some(({ name }) => name === host.name))
    notes.push(phrase`The fleet has another host called ${quote(host.name)}. Rename one, to tell them apart`);
  if (events.tooOld > 0)
    notes.push(
      phrase`The oldest ${events.tooOld} events stay behind: the limit is ${MAX_EVENT_MIB} MiB for each topic`,
    );
  return {
    host,
    comparison,
    plan: { hosts: hosts.length, tables: await countRows(own, events.carried), clashes, notes },
  };
}

export function refuseClashes({ clashes }: JoinPlan): void {
  const open = clashes.filter(({ state }) => state !== 'merged');
  if (open[0] === undefined) return;
  throw new Refusal(
    'conflict',
    phrase`${open[0].text}. Clashes to resolve: ${open.length}. A dry run lists them`,
  );
}
