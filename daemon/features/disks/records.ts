import { basename } from 'node:path';
import type { SmartAnswer } from '../../platform/host/disks/smartctl.js';
import { isBehindController } from '../../platform/host/disks/smartctl.js';
import type { HostDisk, SmartTarget } from '../../platform/host/disks/types.js';
import { COUNTERS, type DiskRecord } from './types.js';

/** Counters that have stood still for so long are the new baseline. */
export const STABLE_DAYS = 30;

function slug(...parts: string[]): string {
  return parts
    .filter(Boolean)
    .join('_')
    .replace(/[^\w.-]+/g, '_')
    .slice(0, 120);
}

/** Some USB bridges give every disk the same serial number, and some disks share a WWN. */
export function identifyDisks(disks: readonly HostDisk[]): Map<HostDisk, string> {
  const plainId = ({ model, serial, wwn, path }: HostDisk): string =>
    slug(model, serial || wwn || basename(path));
  const ids = new Map<HostDisk, string>();
  for (const disk of disks) {
    const twins = disks.filter((other) => other !== disk && plainId(other) === plainId(disk));
    // The paths to one multipath disk have the same device built on them.
    const others = twins.filter(({ children }) => children[0]?.path !== (disk.children[0]?.path ?? ''));
    const port = disk.aliases.find((alias) => alias.includes('/by-path/')) ?? disk.path;
    const isWwnOwn = disk.wwn !== '' && others.every(({ wwn }) => wwn !== disk.wwn);
    ids.set(
      disk,
      others.length === 0 ? plainId(disk) : slug(plainId(disk), isWwnOwn ? disk.wwn : basename(port)),
    );
  }
  return ids;
}

export function newRecord(id: string, target: SmartTarget): DiskRecord {
  return {
    id,
    model: '',
    serial: '',
    wwn: '',
    size_bytes: 0,
    path: target.path,
    stable_path: '',
    slot: '',
    missing_since: null,
    pools: [],
    is_retired: false,
    target,
    smart: null,
    smart_read_at: null,
    smart_state: 'unread',
    smart_error: '',
    failed_reads: 0,
    baseline: {},
    grown_at: null,
    queued_self_test: null,
    self_test_error: '',
  };
}

/** `overrides` are the types that the admin has set. */
export function recordOfListed(
  known: DiskRecord,
  disk: HostDisk,
  overrides: readonly SmartTarget[],
): DiskRecord {
  const paths = [disk.path, ...disk.aliases];
  const override = overrides.find(({ path, type }) => paths.includes(path) && !isBehindController(type));
  const learned =
    known.smart && known.missing_since === null && known.target.type !== 'ignore' ? known.target.type : '';
  return {
    ...known,
    // The disk's own word is what its label says. A bridge in between may say something else.
    model: known.smart?.model || disk.model,
    serial: known.smart?.serial || disk.serial,
    wwn: disk.wwn,
    size_bytes: disk.sizeBytes,
    path: disk.path,
    stable_path: disk.stablePath,
    slot: disk.slot,
    missing_since: null,
    target: { path: disk.smartctl.path, type: override?.type ?? (disk.smartctl.type || learned) },
  };
}

export function controllerDiskId({ path, type }: SmartTarget): string {
  return slug(path.replace(/^\/dev\//, ''), type);
}

export function recordAfterAnswer(known: DiskRecord, answer: SmartAnswer, now: number): DiskRecord {
  if (answer.state === 'asleep') return { ...known, smart_state: 'asleep', smart_error: '', failed_reads: 0 };
  if (answer.state !== 'read')
    return {
      ...known,
      smart_state: answer.state,
      smart_error: answer.error,
      failed_reads: known.failed_reads + 1,
    };

  const { report } = answer;
  // Another disk in the same dock, or on the same port of a controller.
  const last = known.smart?.serial === report.serial ? known.smart : null;
  const hasGrown = COUNTERS.some((counter) => (report[counter] ?? 0) > (last?.[counter] ?? Infinity));
  const lastGrowth = last && known.grown_at !== null ? Math.min(known.grown_at, now) : null;
  const isRecent = lastGrowth !== null && now - lastGrowth < STABLE_DAYS * 86_400;
  const grownAt = hasGrown ? now : isRecent ? lastGrowth : null;
  const baseline = COUNTERS.flatMap((counter) => {
    const [value, old] = [report[counter], known.baseline[counter]];
    if (value === null) return last && old !== undefined ? [[counter, old] as const] : [];
    return [[counter, grownAt === null ? value : Math.min(value, old ?? value)] as const];
  });
  return {
    ...known,
    model: report.model || known.model,
    serial: report.serial || known.serial,
    size_bytes: known.size_bytes || (report.size_bytes ?? 0),
    target: { ...known.target, type: known.target.type || answer.type },
    smart: report,
    smart_read_at: now,
    smart_state: 'read',
    smart_error: '',
    failed_reads: 0,
    baseline: Object.fromEntries(baseline),
    grown_at: grownAt,
  };
}
