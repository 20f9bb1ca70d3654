import { parseDevices } from './devices.js';
import { parseZfsNumber } from './numbers.js';
import { isUnderWay, parseScan } from './scan.js';
import type { PoolDevice, PoolScan, PoolStatus } from './types.js';

/** Labels are set flush right in spaces, and the lines that continue a section start with a tab. */
const LABEL = /^ {0,6}([a-z]+):(?: (.*))?$/;

interface Section {
  readonly label: string;
  readonly lines: string[];
}

/** Reads `zpool status` into the status of each pool, by name. */
export function parsePoolStatus(output: string): Map<string, PoolStatus> {
  const pools = new Map<string, Section[]>();
  let sections: Section[] = [];
  for (const line of output.split('\n')) {
    const [, label, rest = ''] = LABEL.exec(line) ?? [];
    if (label === undefined) sections.at(-1)?.lines.push(line);
    else if (label === 'pool') pools.set(rest.trim(), (sections = []));
    else sections.push({ label, lines: [rest] });
  }
  return new Map([...pools].map(([name, ofPool]) => [name, describe(ofPool)]));
}

function describe(sections: readonly Section[]): PoolStatus {
  const paragraphs = (...labels: string[]): string[] =>
    sections
      .filter(({ label }) => labels.includes(label))
      .map(({ lines }) => lines.join(' ').replace(/\s+/g, ' ').trim());
  const devices = parseDevices(sections.find(({ label }) => label === 'config')?.lines ?? []);
  const scans = paragraphs('scan', 'scrub')
    .flatMap((text) => parseScan(text) ?? [])
    .map((scan, index) => (index === 0 ? withRepairs(scan, devices) : scan));
  const explanation = paragraphs('status').join(' ');
  return {
    explanation,
    advice: paragraphs('action').join(' '),
    scan: currentOf(scans),
    scans,
    devices,
    data_errors: countDataErrors(paragraphs('errors').join(' '), explanation),
  };
}

function countDataErrors(errors: string, explanation: string): number {
  const count = /(?:^| )(\d{1,15}) data errors/.exec(errors)?.[1];
  if (count !== undefined) return Number(count);
  // An ordinary user is denied the list of errors, but not the explanation.
  return errors.includes('Permanent errors') || explanation.includes('resulting in data corruption') ? 1 : 0;
}

/** zfs-fuse and its generation put what a scrub repaired beside each disk. */
function withRepairs(scan: PoolScan, devices: readonly PoolDevice[]): PoolScan {
  if (scan.kind !== 'scrub' || scan.repaired_bytes > 0) return scan;
  const repairs = devices.map(
    ({ note }) => parseZfsNumber(/(\S{1,20}) repaired$/.exec(note)?.[1] ?? '') ?? 0,
  );
  return { ...scan, repaired_bytes: repairs.reduce((sum, bytes) => sum + bytes, 0) };
}

function currentOf(scans: readonly PoolScan[]): PoolScan | null {
  const latestFirst = scans.toSorted((a, b) => (b.ended_at ?? 0) - (a.ended_at ?? 0));
  return scans.find(({ state }) => state === 'running') ?? scans.find(isUnderWay) ?? latestFirst[0] ?? null;
}
