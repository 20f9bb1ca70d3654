import { joinWords } from '../../../common/command-words.js';
import { type Phrase, phrase, quote, renderPhrase } from '../../../common/phrase.js';
import { isWithin, parentOf } from '../../../platform/host/zfs/names.js';
import { MAX_KEPT } from '../fields.js';
import { DEFAULT_OPTIONS, MAX_COMMAND_SECONDS, type SnapshotOptions } from '../options.js';
import type { SnapshotDefinition } from '../types.js';
import { type Note, type Policy, resolvePolicies } from './policies.js';
import { readNumber, readSections, readToggle, refuseLine } from './read.js';

/** sanoid's own default for each number, and the most that it can be. */
const NUMBERS = {
  frequently: [0, MAX_KEPT],
  hourly: [48, MAX_KEPT],
  daily: [90, MAX_KEPT],
  weekly: [0, MAX_KEPT],
  monthly: [6, MAX_KEPT],
  yearly: [0, MAX_KEPT],
  frequent_period: [15, 60],
  hourly_min: [0, 59],
  daily_hour: [23, 23],
  daily_min: [59, 59],
  weekly_wday: [1, 7],
  weekly_hour: [23, 23],
  weekly_min: [30, 59],
  monthly_mday: [1, 31],
  monthly_hour: [0, 23],
  monthly_min: [0, 59],
  yearly_mon: [1, 12],
  yearly_mday: [1, 31],
  yearly_hour: [0, 23],
  yearly_min: [0, 59],
  script_timeout: [5, MAX_COMMAND_SECONDS],
} as const;
const TIERS = ['frequently', 'hourly', 'daily', 'weekly', 'monthly', 'yearly'] as const;
const CARRIED = [
  'autosnap',
  'autoprune',
  'pre_snapshot_script',
  'post_snapshot_script',
  'no_inconsistent_snapshot',
  'force_post_snapshot_script',
];

type Numbers = Readonly<Record<keyof typeof NUMBERS, number>>;
export type ImportedSchedule = SnapshotDefinition & SnapshotOptions;
type Rules = Omit<ImportedSchedule, 'dataset' | 'recursive' | 'exclude'>;

export interface Conversion {
  readonly schedules: readonly { readonly line: number; readonly definition: ImportedSchedule }[];
  /** What is not carried over, or works otherwise here, in the order of the file. */
  readonly notes: readonly { readonly line: number; readonly reason: Phrase }[];
}

function toggle({ entries }: Policy, key: string, byDefault: boolean): boolean {
  const entry = entries.get(key);
  return entry === undefined ? byDefault : readToggle(key, entry);
}

function frequencyOf(tier: (typeof TIERS)[number], n: Numbers): string {
  const at = (hour: number, minute: number): string => `${hour}:${String(minute).padStart(2, '0')}`;
  return {
    frequently: 60 % n.frequent_period === 0 ? `${n.frequent_period}min` : `*/${n.frequent_period} * * * *`,
    hourly: n.hourly_min === 0 ? 'hourly' : `${n.hourly_min} * * * *`,
    daily: `daily@${at(n.daily_hour, n.daily_min)}`,
    weekly: `weekly@${n.weekly_wday}@${at(n.weekly_hour, n.weekly_min)}`,
    monthly: `monthly@${n.monthly_mday}@${at(n.monthly_hour, n.monthly_min)}`,
    yearly: `${n.yearly_min} ${n.yearly_hour} ${n.yearly_mday} ${n.yearly_mon} *`,
  }[tier];
}

/** sanoid gives its scripts to a shell, with these variables. */
function commandOf({ entries }: Policy, step: 'pre' | 'post'): string | null {
  const script = entries.get(`${step}_snapshot_script`)?.value;
  const variables = `SANOID_SCRIPT=${step} SANOID_TARGET="$SNAPSHOT_DATASET" SANOID_TARGETS="$SNAPSHOT_DATASET" SANOID_SNAPNAME="$SNAPSHOT_NAME" SANOID_SNAPNAMES="$SNAPSHOT_NAME"`;
  return script ? joinWords(['sh', '-c', `export ${variables}; ${script}`]) : null;
}

function noteDifferences(policy: Policy, tier: string, rules: Rules, note: Note): void {
  for (const [key, { line, value }] of policy.entries) {
    const [, timed] = /^(hourly|daily|weekly|monthly|yearly)_(?:min|hour|wday|mday|mon)$/.exec(key) ?? [];
    if (timed !== undefined && timed !== tier)
      note(
        line,
        phrase`${key} is not carried over: the last snapshot of each period is the one that is kept`,
      );
    else if (/^monitor|_(warn|crit)$/.test(key))
      note(
        line,
        phrase`${key} is not carried over: Deckhand has its own alerts for late snapshots and full pools`,
      );
    else if (!Object.hasOwn(NUMBERS, key) && !CARRIED.includes(key) && value !== '')
      note(line, phrase`${quote(key)} is not carried over`);
  }
  const { line } = policy.section;
  if (rules.before_command === null && rules.after_command === null) return;
  note(
    line,
    phrase`The scripts run once for each schedule and not for each dataset, the second always runs, and neither gets SANOID_TYPES or SANOID_PRE_FAILURE`,
  );
}

/** Undefined where sanoid takes no snapshots. */
function rulesOf(policy: Policy, note: Note): Rules | undefined {
  const pairs = Object.entries(NUMBERS).map(([key, [byDefault, max]]) => {
    const entry = policy.entries.get(key);
    return [key, entry === undefined ? byDefault : readNumber(key, entry, max)];
  });
  const numbers = Object.fromEntries(pairs) as Numbers;
  const { line } = policy.section;
  const prunes = toggle(policy, 'autoprune', true);
  const tier = TIERS.find((each) => numbers[each] > 0);
  if (policy.isOnlyForChildren) return undefined;
  if (tier === undefined || !toggle(policy.takenBy ?? policy, 'autosnap', true)) {
    if (prunes)
      note(
        line,
        phrase`This section only prunes, so it gives no schedule. For a copy, set the replication task's retention`,
      );
    return undefined;
  }
  if (tier === 'frequently' && numbers.frequent_period === 0)
    refuseLine(line, phrase`frequent_period must be above 0`);
  if (!prunes) note(line, phrase`autoprune is off, so the schedule keeps the last ${MAX_KEPT} snapshots`);
  if (numbers.script_timeout === 0)
    note(line, phrase`A script cannot run without a limit, and gets ${MAX_COMMAND_SECONDS} seconds`);
  const counts = TIERS.filter((each) => numbers[each] > 0).map(
    (each) => [each === 'frequently' ? 'last' : each, numbers[each]] as const,
  );
  const [before, after] = [commandOf(policy, 'pre'), commandOf(policy, 'post')];
  const rules = {
    ...DEFAULT_OPTIONS,
    enabled: true,
    frequency: frequencyOf(tier, numbers),
    retention: prunes ? Object.fromEntries(counts) : { last: MAX_KEPT },
    ...((before ?? after) !== null && {
      before_command: before,
      after_command: after,
      command_timeout: numbers.script_timeout || MAX_COMMAND_SECONDS,
      snapshot_if_before_fails: !toggle(policy, 'no_inconsistent_snapshot', false),
    }),
  };
  noteDifferences(policy, tier, rules, note);
  return rules;
}

/** The schedules that do on these datasets, given each before its children, what sanoid does under this file. */
export function convertSanoid(text: string, datasets: readonly string[]): Conversion {
  const notes = new Map<string, Conversion['notes'][number]>();
  const note: Note = (line, reason) => notes.set(`${line} ${renderPhrase(reason)}`, { line, reason });
  const policies = resolvePolicies(readSections(text), datasets, note);
  const rules = new Map([...new Set(policies.values())].map((policy) => [policy, rulesOf(policy, note)]));

  const schedules: Conversion['schedules'][number][] = [];
  /** For each dataset that a recursive schedule takes in, that schedule's rules and exclusions. */
  const covered = new Map<string, { readonly rules: string; readonly exclude: string[] }>();
  for (const dataset of datasets) {
    const policy = policies.get(dataset);
    const own = policy && rules.get(policy);
    const parent = dataset.includes('/') ? covered.get(parentOf(dataset)) : undefined;
    if (parent !== undefined && parent.rules === JSON.stringify(own)) {
      covered.set(dataset, parent);
      continue;
    }
    parent?.exclude.push(dataset);
    if (policy === undefined || own === undefined) continue;
    const { line } = policy.section;
    if (policy.takenBy !== undefined)
      note(
        line,
        phrase`It has a schedule of its own, so its snapshots are no longer taken at one instant with its parent's`,
      );
    const exclude: string[] = [];
    schedules.push({ line, definition: { ...own, dataset, recursive: policy.isRecursive, exclude } });
    if (policy.isRecursive) covered.set(dataset, { rules: JSON.stringify(own), exclude });
  }
  for (const [dataset, { isOnlyForChildren, section }] of policies) {
    if (isOnlyForChildren && schedules.some(({ definition }) => isWithin(definition.dataset, dataset)))
      note(
        section.line,
        phrase`Each child of ${dataset} gets a schedule of its own; one that is made later has none until you import again`,
      );
  }
  return { schedules, notes: [...notes.values()].sort((a, b) => a.line - b.line) };
}
