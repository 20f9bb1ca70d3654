export type SelfTestKind = 'short' | 'long';

export interface SelfTest {
  readonly kind: SelfTestKind | 'other';
  readonly outcome: 'passed' | 'failed' | 'aborted';
  /** In smartctl's words. */
  readonly text: string;
  /** The disk's power-on hours at the time. */
  readonly hours: number | null;
}

/** What ATA, SAS and NVMe disks say of themselves, in one form. Null where a disk does not say. It is served as it is. */
export interface SmartReport {
  readonly protocol: string;
  readonly model: string;
  readonly serial: string;
  readonly size_bytes: number | null;
  readonly rotating: boolean | null;
  /** The disk's own verdict. */
  readonly passed: boolean | null;
  /** Why it did not pass. */
  readonly failures: readonly string[];
  readonly temperature: number | null;
  /** The most that the disk is made for. */
  readonly temperature_limit: number | null;
  readonly power_on_hours: number | null;
  /** Sectors that were swapped for spare ones; the grown defects of SAS. */
  readonly reallocated: number | null;
  /** Sectors that cannot be read just now. */
  readonly pending: number | null;
  /** Reads and writes that the disk could not correct. */
  readonly media_errors: number | null;
  /** How much of an SSD's rated endurance is used. It can exceed 100. */
  readonly wear_percent: number | null;
  /** How far the running self-test is. */
  readonly self_test_percent: number | null;
  /** The newest first. */
  readonly self_tests: readonly SelfTest[];
}

type Figures = Pick<
  SmartReport,
  | 'passed'
  | 'failures'
  | 'reallocated'
  | 'pending'
  | 'media_errors'
  | 'wear_percent'
  | 'self_test_percent'
  | 'self_tests'
>;

const MAX_SELF_TESTS = 21;

export function at(json: unknown, path: string): unknown {
  return path
    .split('.')
    .reduce((value, key) => (value as Record<string, unknown> | null | undefined)?.[key], json);
}

export function textAt(json: unknown, path: string): string {
  const value = at(json, path);
  return typeof value === 'string' ? value.trim() : '';
}

export function listAt(json: unknown, path: string): unknown[] {
  const value = at(json, path);
  return Array.isArray(value) ? value : [];
}

function countAt(json: unknown, path: string): number | null {
  const value = at(json, path);
  return typeof value === 'number' && value >= 0 && Number.isFinite(value) ? value : null;
}

function passedIn(json: unknown): boolean | null {
  const passed = at(json, 'smart_status.passed');
  return typeof passed === 'boolean' ? passed : null;
}

function known(...values: (number | null)[]): number[] {
  return values.filter((value) => value !== null);
}

function kindOf(text: string): SelfTest['kind'] {
  if (/short/i.test(text)) return 'short';
  return /extended|long/i.test(text) ? 'long' : 'other';
}

/** `failures` are the lowest and highest result codes that mean a failed test. 0 is a pass in every protocol. */
function outcomeOf(code: number | null, failures: readonly [number, number]): SelfTest['outcome'] {
  if (code === 0) return 'passed';
  return code !== null && code >= failures[0] && code <= failures[1] ? 'failed' : 'aborted';
}

function ataFigures(json: unknown): Figures {
  const table = listAt(json, 'ata_smart_attributes.table');
  // Vendors reuse the numbers, so the name that smartctl's database gives must agree.
  const attribute = (id: number, name: RegExp): unknown =>
    table.find((each) => at(each, 'id') === id && name.test(textAt(each, 'name')));
  // `raw.value` can pack several figures, and the text begins with the one that counts.
  const raw = (id: number, name: RegExp): number | null => {
    const digits = /^\d{1,15}\b/.exec(textAt(attribute(id, name), 'raw.string'))?.[0];
    return digits === undefined ? null : Number(digits);
  };
  const lifeLeft = known(
    raw(169, /^Remaining_Lifetime_Perc/),
    countAt(attribute(202, /^Percent_Lifetime_Remain/), 'value'),
    countAt(attribute(231, /^SSD_Life_Left/), 'value'),
    countAt(attribute(245, /^Percent_Life_Remaining/), 'value'),
    countAt(attribute(233, /^Media_Wearout_Indicator/), 'value'),
    countAt(attribute(177, /^Wear_Leveling_Count/), 'value'),
  )[0];
  // For a disk that smartctl does not know, those names are guesses.
  const isWearKnown =
    at(json, 'in_smartctl_database') === true || /samsung|intel/i.test(textAt(json, 'model_name'));
  const failing = table.filter(
    (each) => at(each, 'when_failed') === 'now' && at(each, 'flags.prefailure') === true,
  );
  const errors = known(raw(187, /Uncorr/), raw(198, /Uncorr/));
  const status = countAt(json, 'ata_smart_data.self_test.status.value') ?? 0;
  const log = ['extended', 'standard'].map((name) => listAt(json, `ata_smart_self_test_log.${name}.table`));
  return {
    passed: failing.length > 0 ? false : passedIn(json),
    failures: failing.map((each) => textAt(each, 'name')),
    reallocated: raw(5, /^(Realloc|Retired)/),
    pending: raw(197, /^(Current_)?Pending_Sector/),
    media_errors: errors.length > 0 ? Math.max(...errors) : null,
    wear_percent:
      lifeLeft !== undefined && isWearKnown && at(json, 'rotation_rate') === 0
        ? Math.max(0, 100 - lifeLeft)
        : null,
    self_test_percent: status >> 4 === 0xf ? Math.max(0, 100 - 10 * (status & 0xf)) : null,
    self_tests: (log.find((entries) => entries.length > 0) ?? [])
      .map((entry) => ({ entry, code: (countAt(entry, 'status.value') ?? 0x10) >> 4 }))
      .filter(({ code }) => code !== 0xf)
      .map(({ entry, code }) => ({
        kind: kindOf(textAt(entry, 'type.string')),
        outcome: outcomeOf(code, [3, 8]),
        text: textAt(entry, 'status.string'),
        hours: countAt(entry, 'lifetime_hours'),
      })),
  };
}

function scsiFigures(json: unknown): Figures {
  const errors = known(
    ...['read', 'write', 'verify'].map((kind) =>
      countAt(json, `scsi_error_counter_log.${kind}.total_uncorrected_errors`),
    ),
  );
  const log = Array.from({ length: MAX_SELF_TESTS }, (_, index) =>
    at(json, `scsi_self_test_${index}`),
  ).filter(Boolean);
  const isRunning = (entry: unknown): boolean => at(entry, 'result.value') === 0xf;
  return {
    passed: passedIn(json),
    failures: [textAt(json, 'smart_status.scsi.ie_string')].filter(Boolean),
    reallocated: countAt(json, 'scsi_grown_defect_list'),
    pending: countAt(json, 'scsi_pending_defects.count'),
    media_errors: errors.length > 0 ? errors.reduce((sum, count) => sum + count) : null,
    wear_percent:
      countAt(json, 'endurance_used.current_percent') ??
      countAt(json, 'scsi_percentage_used_endurance_indicator'),
    self_test_percent:
      countAt(json, 'scsi_self_test_status.completion_percent') ?? (isRunning(log[0]) ? 0 : null),
    self_tests: log
      .filter((entry) => !isRunning(entry))
      .map((entry) => ({
        kind: kindOf(textAt(entry, 'code.string')),
        outcome: outcomeOf(countAt(entry, 'result.value'), [3, 7]),
        text: textAt(entry, 'result.string'),
        hours: countAt(entry, 'power_on_time.hours'),
      })),
  };
}

/** The bits of the critical warning. Bit 1, for the temperature, passes when the disk cools down. */
const NVME_WARNINGS = [
  'spare blocks are below the threshold',
  '',
  'reliability is degraded',
  'the media is read-only',
  'the backup of volatile memory has failed',
  'persistent memory is unreliable',
  'critical warning bit 6',
  'critical warning bit 7',
];

function nvmeFigures(json: unknown): Figures {
  const [health, log] = [at(json, 'nvme_smart_health_information_log'), at(json, 'nvme_self_test_log')];
  const warning = countAt(health, 'critical_warning');
  const failures = NVME_WARNINGS.filter((text, bit) => text !== '' && ((warning ?? 0) >> bit) & 1);
  const isTesting = (countAt(log, 'current_self_test_operation.value') ?? 0) > 0;
  return {
    passed: warning === null ? passedIn(json) : failures.length === 0,
    failures,
    reallocated: null,
    pending: null,
    media_errors: countAt(health, 'media_errors'),
    wear_percent: countAt(health, 'percentage_used'),
    self_test_percent: isTesting ? (countAt(log, 'current_self_test_completion_percent') ?? 0) : null,
    self_tests: listAt(log, 'table')
      .filter(Boolean)
      .map((entry) => ({
        kind: kindOf(textAt(entry, 'self_test_code.string')),
        outcome: outcomeOf(countAt(entry, 'self_test_result.value'), [5, 7]),
        text: textAt(entry, 'self_test_result.string'),
        hours: countAt(entry, 'power_on_hours'),
      })),
  };
}

/** Disks without a sensor report 0 or 255. */
function temperatureAt(json: unknown, path: string): number | null {
  const degrees = countAt(json, `temperature.${path}`);
  return degrees !== null && degrees > 0 && degrees < 150 ? degrees : null;
}

/** Reads the JSON of `smartctl --all`. Undefined if it says nothing of the disk's health. */
export function readSmartReport(json: unknown): SmartReport | undefined {
  const protocol = textAt(json, 'device.protocol');
  const figures = (protocol === 'NVMe' ? nvmeFigures : protocol === 'SCSI' ? scsiFigures : ataFigures)(json);
  const { passed, reallocated, pending, media_errors, wear_percent } = figures;
  if ([passed, reallocated, pending, media_errors, wear_percent].every((value) => value === null))
    return undefined;

  const [temperature, rotation] = [temperatureAt(json, 'current'), countAt(json, 'rotation_rate')];
  // Older versions do not print the limit of an NVMe disk, but the disk says when it is past it.
  const isWarned =
    at(json, 'smart_status.nvme.temperature_above_or_below_threshold') === true && (temperature ?? 0) > 40;
  return {
    ...figures,
    protocol,
    model: (textAt(json, 'model_name') || textAt(json, 'scsi_model_name')).replace(/\s+/g, ' '),
    serial: textAt(json, 'serial_number'),
    size_bytes: countAt(json, 'user_capacity.bytes') ?? countAt(json, 'nvme_total_capacity'),
    rotating: protocol === 'NVMe' ? false : rotation === null ? null : rotation > 0,
    temperature,
    temperature_limit:
      temperatureAt(json, 'op_limit_max') ??
      temperatureAt(json, 'drive_trip') ??
      (isWarned ? (temperature ?? 0) - 1 : null),
    power_on_hours: countAt(json, 'power_on_time.hours'),
    self_tests: figures.self_tests.slice(0, MAX_SELF_TESTS),
  };
}
