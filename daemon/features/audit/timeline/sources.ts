import { formatDuration } from '../../../common/human.js';
import { type Phrase, phrase, type PhraseValue } from '../../../common/phrase.js';
import { type AuditRow, searchedColumns } from '../history.js';
import type { AuditKind } from '../types.js';
import { ALERT_SOURCES } from './alert-sources.js';
import type { Source } from './types.js';

const MAX_COMMAND_CHARACTERS = 300;

const show = (value: unknown): string =>
  typeof value === 'string' && value !== '' ? value : JSON.stringify(value);

/** Such as `retention: {"last":10} → {"last":2}`. */
function describeValues({ old, new: fresh }: AuditRow): string {
  const names = [...new Set([...Object.keys(fresh ?? {}), ...Object.keys(old ?? {})])];
  const parts = names.flatMap((name) => {
    const [was, is] = [old, fresh].map((values) =>
      values && Object.hasOwn(values, name) ? values[name] : undefined,
    );
    if (was !== undefined && is !== undefined) return `${name}: ${show(was)} → ${show(is)}`;
    if ((is ?? was ?? '') === '') return [];
    return is === undefined ? `${name} was ${show(was)}` : `${name}: ${show(is)}`;
  });
  return parts.join(', ');
}

function trailSource(kind: AuditKind): Source<AuditRow> {
  return {
    kind,
    rows: (sql) =>
      sql`select *, outcome <> 'succeeded' as is_problem from audit_entries where kind = ${kind}`,
    searched: searchedColumns,
    describe(row) {
      const what = row.object === null ? row.summary : `${row.summary}: ${row.object}`;
      const texts = { succeeded: what, refused: phrase`Refused: ${what}`, failed: phrase`Failed: ${what}` };
      const origin = [row.address, row.key].filter(Boolean).join(', ');
      return { text: texts[row.outcome], detail: row.reason ?? describeValues(row), origin };
    },
  };
}

interface JobRow {
  readonly id: number;
  readonly process_id: string;
  readonly command: string;
  readonly state: string;
  readonly outcome: string | null;
  readonly exit_code: number | null;
  readonly seconds: number | null;
}

function describeJob({ process_id: name, state, outcome, exit_code: code, seconds }: JobRow): Phrase {
  const took = formatDuration(seconds ?? 0);
  if (state !== 'finished')
    return state === 'running' ? phrase`Job ${name} is running` : phrase`Job ${name} is waiting`;
  if (outcome === 'succeeded') return phrase`Job ${name} succeeded after ${took}`;
  if (outcome === 'failed' && code !== null)
    return phrase`Job ${name} failed with exit code ${code} after ${took}`;
  if (outcome === 'timed_out') return phrase`Job ${name} timed out after ${took}`;
  return phrase`Job ${name} ended after ${took}: ${outcome ?? ''}`;
}

/** A job stands at its end, and until then where it was submitted. */
function jobSource(hasEnded: boolean): Source<JobRow> {
  return {
    kind: 'job',
    rows(sql) {
      const columns = sql`id, machine_id, username, process_id, state, outcome,
        left(array_to_string(commands, ' && '), ${MAX_COMMAND_CHARACTERS}) as command,
        (steps -> -1 ->> 'exitCode')::int as exit_code, extract(epoch from finished_at - started_at)::float8 as seconds,
        coalesce(outcome <> 'succeeded', false) as is_problem`;
      // `offset 0` keeps the planner from walking all jobs by date to find the few that are active.
      return hasEnded
        ? sql`select ${columns}, finished_at as at from jobs where finished_at is not null`
        : sql`select ${columns}, created_at as at from jobs where state <> 'finished' offset 0`;
    },
    searched: (sql) => sql`process_id, username, outcome, command`,
    describe: (row) => ({ text: describeJob(row), detail: row.command, jobId: row.id }),
  };
}

/** Life Preserver's events: snapshots, pruning, scrubs and replication. */
const snapshotSource: Source<{ data: string }> = {
  kind: 'snapshot',
  rows: (sql) => sql`
    select seq as id, coalesce(to_timestamp(shown_at / 1000), created_at) as at, machine_id, null as username, data,
      data ~ '"outcome":"(warning|failure)"' as is_problem
    from events where topic = 'life-preserver'`,
  searched: (sql) => sql`split_part(data, '"message":', 2)`,
  // The start of a snapshot says nothing more than its end. An external lpreserver tells only of the start.
  skipped: (sql) => sql`(
    strpos(data, '"message":"Creating snapshot on ') > 0 and (
      select true from events later where topic = 'life-preserver'
        and coalesce(to_timestamp(shown_at / 1000), created_at) between at and at + interval '1 minute'
        and strpos(later.data, '"message":"Created snapshot ' || substring(ordered.data from '"dataset":"([^"]*)') || '@') > 0
      limit 1
    ) is not null)`,
  describe: ({ data }) => ({ text: (JSON.parse(data) as { message: PhraseValue }).message }),
};

/** Entries of the same microsecond come in this order, oldest first. A cursor holds a place in this list. */
export const SOURCES: readonly Source[] = [
  trailSource('login'),
  trailSource('change'),
  jobSource(false),
  jobSource(true),
  snapshotSource,
  ...ALERT_SOURCES,
];
