import { alertKey } from '../../alerts/keys.js';
import type { Alerts, BuiltInAlert } from '../../alerts/types.js';
import { type Phrase, phrase } from '../../../common/phrase.js';
import type { PreserverEvent } from './event.js';
import type { LogLine } from './lines.js';

/** No line confirms a snapshot or a scrub, so only time can clear their alerts. */
const TTL_SECONDS = 86_400;

/** A log that goes wild must not bury every other alert. Its lines are all events all the same. */
const MAX_ALERTS_PER_BATCH = 20;

/** Raises an alert for each failure in lpreserver's log, and clears that of a replication when one succeeds. */
export function alertOnFailures(alerts: Alerts, lines: readonly LogLine[]): void {
  const latest = new Map<string, PreserverEvent>();
  for (const { event, endsReplication } of lines) {
    if (event.outcome !== 'failure' && !endsReplication) continue;
    const about = {
      class: event.class,
      dataset: event.dataset.slice(0, 255),
      target: event.target?.slice(0, 255) ?? '',
    };
    latest.set(alertKey('LifePreserverAlert', about), event);
  }
  const changes = [...latest];
  const failures = changes.filter(([, event]) => event.outcome === 'failure');
  const successes = changes.filter(([, event]) => event.outcome !== 'failure');
  for (const [key, event] of failures.slice(-MAX_ALERTS_PER_BATCH))
    void alerts.raise(failureAlert(key, event));
  for (const [key, { dataset }] of successes)
    void alerts.clear(key, { recovery: phrase`lpreserver has replicated ${dataset}` });
}

function failureAlert(key: string, event: PreserverEvent): BuiltInAlert {
  return {
    key,
    severity: 'PROBLEM',
    message: summarize(event),
    details: [{ preformatted: event.message }],
    data: { class: event.class, dataset: event.dataset },
    // A failure that goes on comes back each day, after its alert has expired or been dismissed.
    cause: new Date().toISOString().slice(0, 10),
    ttlSeconds: TTL_SECONDS,
  };
}

function summarize({ class: kind, dataset }: PreserverEvent): Phrase {
  if (dataset === '') return phrase`lpreserver reports a failure`;
  if (kind === 'replication') return phrase`lpreserver failed to replicate ${dataset}`;
  if (kind === 'scrub') return phrase`lpreserver failed to scrub ${dataset}`;
  return phrase`lpreserver failed to take or prune a snapshot of ${dataset}`;
}
