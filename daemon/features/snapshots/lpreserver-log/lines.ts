import type { PreserverEvent, PreserverOutcome } from './event.js';

export const MAX_MESSAGE_CHARACTERS = 8192;

export interface LogLine {
  readonly event: PreserverEvent;
  /** Set on the line that starts a replication: where the stderr of its `zfs send` goes. */
  readonly progressFile?: string;
  readonly endsReplication?: boolean;
}

/** `date` follows the locale, but each one writes a time of day before the first colon and space. */
const TIME_OF_DAY = /\d[:.時]\d\d/;
const MAX_DATE_LENGTH = 80;

/** Where messages name their dataset. ZFS names may hold spaces and colons, but no `@` or `>`. */
const SUBJECTS: readonly (readonly [PreserverEvent['class'], RegExp])[] = [
  ['snapshot', /^(?:ERROR: Failed c|C)reating snapshot on (?<dataset>.+)/],
  ['snapshot', /^Pruning old snapshot: (?:(?<dataset>[^@]+)@)?/],
  ['replication', /^Starting replication (?:\w+ )?task on (?<dataset>.+?)(?:: (?<file>\/.*))?$/],
  [
    'replication',
    /^(?:(?<end>(?:Finished|FAILED) replication task)|FAILED pruning of remote datasets) on (?<dataset>.+?)(?: -> (?<target>.+?))?(?:: LOGFILE: .*)?$/,
  ],
  ['scrub', /^(?:ERROR: Failed s|S)tarting scrub on (?<dataset>.+)/],
  ['snapshot', /^ERROR: (?:\(Low Disk Space\) )?Failed pruning snapshot .+? on (?<dataset>.+)/],
  ['snapshot', /^WARNING: Skipped pruning snapshots on (?<dataset>.+) while /],
  ['snapshot', /^Destroying snapshot \S+ on (?<dataset>[^,]+),/],
  ['replication', /^Skipped replication on (?<dataset>[^,]+),/],
  ['replication', / dataset properties for: (?<dataset>.+)/],
];

/** Reads one line of lpreserver's log. A line of an unknown kind is an event too; only a blank one is not. */
export function parseLogLine(line: string): LogLine | undefined {
  const text = line.includes('\0') ? line.replaceAll('\0', '').trim() : line.trim();
  if (text === '') return undefined;
  const dateEnd = text.indexOf(': ');
  const hasDate = dateEnd > 0 && dateEnd <= MAX_DATE_LENGTH && TIME_OF_DAY.test(text.slice(0, dateEnd));
  const message = shorten(hasDate ? text.slice(dateEnd + 2) : text);
  const outcome = outcomeOf(message);

  for (const [kind, pattern] of SUBJECTS) {
    const groups = pattern.exec(message)?.groups;
    if (groups === undefined) continue;
    const event = { class: kind, outcome, message, dataset: groups.dataset ?? '', target: groups.target };
    return { event, progressFile: groups.file, endsReplication: groups.end !== undefined };
  }
  return { event: { class: guessClass(message), outcome, message, dataset: '' } };
}

function shorten(message: string): string {
  if (message.length <= MAX_MESSAGE_CHARACTERS) return message;
  // Half of a surrogate pair is not text that the database takes.
  return `${message.slice(0, MAX_MESSAGE_CHARACTERS - 1).replace(/[\ud800-\udbff]$/, '')}…`;
}

function outcomeOf(message: string): PreserverOutcome {
  if (/^(ERROR|FAILED|Cannot )/i.test(message)) return 'failure';
  return /^WARNING/i.test(message) ? 'warning' : 'routine';
}

function guessClass(message: string): PreserverEvent['class'] {
  if (/replicat|remote|Removing|lifepreserver-prop/i.test(message)) return 'replication';
  return /\bscrub/i.test(message) ? 'scrub' : 'snapshot';
}
