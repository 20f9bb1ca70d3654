import { formatBytes } from '../../common/human.js';
import { type Phrase, phrase } from '../../common/phrase.js';
import type { SelfTest, SmartReport } from '../../platform/host/disks/smart-report.js';
import { alertKey } from '../alerts/keys.js';
import type { BuiltInAlert, Raiser, Verdict } from '../alerts/types.js';
import { STABLE_DAYS } from './records.js';
import { type Counter, COUNTERS, type DiskHealth, type DiskRecord, type DiskSettings } from './types.js';

/** Healthy disks have a few reallocated sectors or old errors. These counts need no growth to be a warning. */
const TOO_MANY: Readonly<Record<Counter, number>> = { reallocated: 100, pending: 1, media_errors: 10 };
const WORN_PERCENT = 90;
const SSD_EXTRA_CELSIUS = 15;
const COOLED_CELSIUS = 5;
const MARKEDLY_HOTTER_CELSIUS = 10;
const READS_BEFORE_ALERT = 2;

type Limits = Pick<DiskSettings, 'DISK_ALERT_CELSIUS'>;
type Finding = Pick<BuiltInAlert, 'severity' | 'message' | 'details' | 'cause' | 'magnitude'>;

/** What a report says of one kind of trouble: a finding, that it is gone, or nothing. */
type Rule = (name: string, smart: SmartReport, record: DiskRecord, limits: Limits) => Finding | Verdict;

export function nameOf({ serial, id }: DiskRecord): string {
  return serial || id;
}

/** What to look for in the rack. */
export function describeDisk({ model, serial, size_bytes, slot }: DiskRecord): Phrase {
  const disk = phrase`${model || '?'}, ${formatBytes(size_bytes)}, serial number ${serial || '?'}`;
  return slot === '' ? disk : phrase`${disk}, in slot ${slot}`;
}

const selfAssessment: Rule = (name, { passed, failures }) => {
  if (passed !== false)
    return passed === null ? 'keep' : phrase`Disk ${name} passes its self-assessment again`;
  return {
    severity: 'PROBLEM',
    message: phrase`Disk ${name} says that it is failing`,
    details: [
      phrase`Replace it soon.`,
      ...(failures.length > 0 ? [{ preformatted: failures.join('\n') }] : []),
    ],
    cause: failures.join(),
  };
};

/** A short test reads little of the disk, so only a long one undoes the failure of a long one. */
function standingFailure(tests: readonly SelfTest[]): SelfTest | undefined {
  const isUndone = (failed: SelfTest, index: number): boolean =>
    tests
      .slice(0, index)
      .some(({ outcome, kind }) => outcome === 'passed' && [failed.kind, 'long'].includes(kind));
  return tests.find((test, index) => test.outcome === 'failed' && !isUndone(test, index));
}

const selfTest: Rule = (name, { self_tests: tests }) => {
  const failed = standingFailure(tests);
  if (failed === undefined)
    return tests.some(({ outcome }) => outcome === 'passed')
      ? phrase`Disk ${name} has passed a self-test`
      : 'keep';
  return {
    severity: 'PROBLEM',
    message: phrase`Disk ${name} has failed a self-test`,
    details: [phrase`Replace it soon.`, { preformatted: `${failed.kind}: ${failed.text}` }],
  };
};

function describeCounter(counter: Counter, count: number, before: number): Phrase {
  const figure = count > before ? phrase`${count}, up from ${before}` : count;
  if (counter === 'reallocated') return phrase`Reallocated sectors: ${figure}`;
  return counter === 'pending' ? phrase`Unreadable sectors: ${figure}` : phrase`Media errors: ${figure}`;
}

const errors: Rule = (name, smart, { baseline }) => {
  const counts = COUNTERS.map((counter) => {
    const count = smart[counter] ?? 0;
    return { counter, count, before: baseline[counter] ?? count };
  });
  const bad = counts.filter(({ counter, count, before }) => count > before || count >= TOO_MANY[counter]);
  if (bad.length === 0) {
    const isPartial = COUNTERS.some((counter) => smart[counter] === null && baseline[counter] !== undefined);
    return isPartial
      ? 'keep'
      : phrase`Disk ${name} has no unreadable sectors, and its error counts are not growing`;
  }
  const growth = bad.reduce((sum, { count, before }) => sum + Math.max(0, count - before), 0);
  return {
    severity: 'WARNING',
    message:
      growth > 0 ? phrase`The errors of disk ${name} are growing` : phrase`Disk ${name} has bad sectors`,
    details: [
      ...bad.map(({ counter, count, before }) => describeCounter(counter, count, before)),
      phrase`Run a long self-test and a scrub, and have a spare ready. Growth counts as over after ${STABLE_DAYS} days without any.`,
    ],
    magnitude: 1 + 2 * growth,
  };
};

const wear: Rule = (name, { wear_percent: percent }) => {
  if (percent === null || (percent < WORN_PERCENT && percent > WORN_PERCENT - 3)) return 'keep';
  if (percent < WORN_PERCENT) return phrase`Disk ${name} has used ${percent}% of its rated endurance`;
  return {
    severity: percent >= 100 ? 'PROBLEM' : 'WARNING',
    message: phrase`Disk ${name} has used ${percent}% of its rated endurance`,
    details: [phrase`Plan to replace it.`],
  };
};

export function temperatureLimit(smart: SmartReport, { DISK_ALERT_CELSIUS: celsius }: Limits): number {
  const general = smart.rotating === false ? celsius + SSD_EXTRA_CELSIUS : celsius;
  // An NVMe disk's limit is the point at which it warns. That of others is where damage begins.
  const own = smart.temperature_limit ?? general;
  return smart.protocol === 'NVMe' ? own : Math.min(own, general);
}

const heat: Rule = (name, smart, _record, limits) => {
  if (limits.DISK_ALERT_CELSIUS === 0) return 'forget';
  const [{ temperature }, limit] = [smart, temperatureLimit(smart, limits)];
  if (temperature === null) return 'keep';
  if (temperature <= limit - COOLED_CELSIUS) return phrase`Disk ${name} has cooled to ${temperature} °C`;
  if (temperature <= limit) return 'keep';
  return {
    severity: 'WARNING',
    message: phrase`Disk ${name} is at ${temperature} °C`,
    details: [phrase`It should stay at or below ${limit} °C. Check the fans and the airflow.`],
    magnitude: 2 ** ((temperature - limit) / MARKEDLY_HOTTER_CELSIUS),
  };
};

const RULES: Readonly<Record<string, Rule>> = {
  DiskFailingAlert: selfAssessment,
  DiskSelfTestAlert: selfTest,
  DiskErrorsAlert: errors,
  DiskWearAlert: wear,
  DiskTemperatureAlert: heat,
};

function apply(rule: Rule, record: DiskRecord, limits: Limits): Finding | Verdict {
  return record.smart ? rule(nameOf(record), record.smart, record, limits) : 'keep';
}

function isFinding(result: Finding | Verdict): result is Finding {
  return typeof result === 'object' && 'severity' in result;
}

/** By the last report. A disk that has since gone, or stopped answering, is not healthy. */
export function assess(record: DiskRecord, limits: Limits): { health: DiskHealth; findings: Phrase[] } {
  const found = Object.values(RULES)
    .map((rule) => apply(rule, record, limits))
    .filter(isFinding);
  const findings = found.map(({ message }) => message);
  if (found.length > 0)
    return { health: found.some(({ severity }) => severity === 'PROBLEM') ? 'failing' : 'warning', findings };
  const isKnown = record.smart !== null && record.missing_since === null && record.smart_error === '';
  return { health: isKnown ? 'healthy' : 'unknown', findings };
}

function alertOf(family: string, record: DiskRecord, finding: Finding): BuiltInAlert {
  const { id, serial, path, pools } = record;
  return {
    ...finding,
    key: alertKey(family, { disk: id }),
    details: [
      phrase`It is ${path}: ${describeDisk(record)}.`,
      ...pools.map(({ pool, device }) => phrase`Pool ${pool} has it as ${device}.`),
      ...(finding.details ?? []),
    ],
    data: { disk_id: id, serial, pools: pools.map(({ pool }) => pool) },
  };
}

/** A disk that has never given a report, such as a virtual one, has none to lose. */
function isUnreadable({ missing_since, smart, smart_state, failed_reads }: DiskRecord): boolean {
  return (
    missing_since === null && failed_reads >= READS_BEFORE_ALERT && (smart !== null || smart_state === 'hung')
  );
}

export interface DisksState {
  readonly records: readonly DiskRecord[];
  /** Why the disks could not be listed, once that has happened twice in a row. */
  readonly listingError: string;
  isForgotten(id: string): boolean;
}

export function showDiskAlerts(alerts: Raiser, state: DisksState, limits: Limits): void {
  // It has been replaced and pulled, so what was wrong with it no longer matters.
  const isGone = ({ is_retired, missing_since }: DiskRecord): boolean => is_retired && missing_since !== null;
  const records = state.records.filter((record) => !isGone(record));
  for (const [family, rule] of Object.entries(RULES)) {
    const raised = records.flatMap((record) => {
      const result = apply(rule, record, limits);
      return isFinding(result) ? alertOf(family, record, result) : [];
    });
    void alerts.reconcile(family, raised, {
      absent({ data }) {
        const record = state.records.find(({ id }) => id === data.disk_id);
        if (record === undefined) return state.isForgotten(String(data.disk_id)) ? 'forget' : 'keep';
        // With another disk in its place, the old one has not recovered.
        if (isGone(record) || record.serial !== data.serial) return 'forget';
        const result = apply(rule, record, limits);
        return isFinding(result) ? 'keep' : result;
      },
    });
  }

  const unreadable = records.filter(isUnreadable);
  const reasons = [
    state.listingError,
    ...unreadable.map((each) => `${each.path} (${nameOf(each)}): ${each.smart_error}`),
  ];
  const alert: BuiltInAlert = {
    key: alertKey('DiskUnreadAlert'),
    severity: 'WARNING',
    message: phrase`The health of some disks cannot be read`,
    details: [{ preformatted: reasons.filter(Boolean).join('\n') }],
    data: { disk_ids: unreadable.map(({ id }) => id) },
    recovery: phrase`The health of the disks can be read again`,
    magnitude: Math.max(1, unreadable.length),
  };
  void alerts.reconcile('DiskUnreadAlert', reasons.some(Boolean) ? [alert] : [], {
    absent({ data }) {
      const named = records.filter(({ id }) => (data.disk_ids as string[] | undefined)?.includes(id));
      if (named.some(({ missing_since }) => missing_since !== null)) return 'keep';
      return named.length < ((data.disk_ids as string[] | undefined)?.length ?? 0) ? 'forget' : 'clear';
    },
  });
}
