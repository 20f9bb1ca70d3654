import type { Fragment, ISql } from 'postgres';
import { type Phrase, phrase, type PhraseValue } from '../../../common/phrase.js';
import type { Source } from './types.js';

interface AlertRow {
  readonly event: string;
  readonly severity: string;
  readonly message: PhraseValue;
  readonly recovery: Phrase | null;
}

function describeEvent({ event, severity, message }: AlertRow): PhraseValue {
  const texts: Readonly<Record<string, Phrase>> = {
    cleared: phrase`Cleared: ${message}`,
    dismissed: phrase`Dismissed: ${message}`,
    expired: phrase`Expired: ${message}`,
    replaced: phrase`Replaced: ${message}`,
  };
  if (event === 'raised') return phrase`Raised (${severity}): ${message}`;
  return texts[event] ?? phrase`Withdrawn: ${message}`;
}

/** `events` gives `id`, `at`, `event`, `severity`, `key`, `machine_id` and `content`. */
function alertSource(events: (sql: ISql) => Fragment): Source<AlertRow> {
  return {
    kind: 'alert',
    rows: (sql) => sql`
      select id, at, event, severity, key, machine_id, null as username,
        content -> 'message' as message, content -> 'recovery' as recovery,
        event = 'raised' and severity in ('WARNING', 'PROBLEM') as is_problem
      from (${events(sql)}) as alert_events`,
    searched: (sql) => sql`event, severity, key, message::text`,
    describe: (row) => ({
      text: describeEvent(row),
      detail: row.event === 'cleared' ? (row.recovery ?? '') : '',
    }),
  };
}

/** An alert stands in `alerts` until it ends, and then in `alert_history`, which is indexed by each of its times. */
export const ALERT_SOURCES: readonly Source[] = [
  alertSource(
    (sql) => sql`
    select id, to_timestamp(least(timestamp, last_seen)) as at, 'raised' as event, peak_severity as severity, key,
      machine_id, content
    from alerts where not dismissed`,
  ),
  alertSource((sql) => sql`select *, to_timestamp(raised_at) as at, 'raised' as event from alert_history`),
  alertSource((sql) => sql`select *, to_timestamp(ended_at) as at, outcome as event from alert_history`),
  alertSource(
    (sql) => sql`
    select *, to_timestamp(cleared_at) as at, 'cleared' as event from alert_history
    where outcome <> 'cleared' and cleared_at is not null`,
  ),
];
