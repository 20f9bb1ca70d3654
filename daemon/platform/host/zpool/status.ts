import { parseDevices } from './devices.js';
import type { PoolScan, PoolStatus } from './types.js';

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
  // A sequential rebuild adds `scan:` sections of its own.
  const scans = paragraphs('scan', 'scrub').flatMap((text) => parseScan(text) ?? []);
  const explanation = paragraphs('status').join(' ');
  return {
    explanation,
    advice: paragraphs('action').join(' '),
    scan: scans.find((scan) => scan.state === 'running') ?? scans[0] ?? null,
    devices: parseDevices(sections.find(({ label }) => label === 'config')?.lines ?? []),
    data_errors: countDataErrors(paragraphs('errors').join(' '), explanation),
  };
}

function countDataErrors(errors: string, explanation: string): number {
  const count = /(?:^| )(\d{1,15}) data errors/.exec(errors)?.[1];
  if (count !== undefined) return Number(count);
  // An ordinary user is denied the list of errors, but not the explanation.
  return errors.includes('Permanent errors') || explanation.includes('resulting in data corruption') ? 1 : 0;
}

function parseScan(text: string): PoolScan | undefined {
  const kind = /scrub|resilver/.exec(text)?.[0] as PoolScan['kind'] | undefined;
  if (kind === undefined) return undefined;
  const state = scanState(text);
  const percent = /(\d{1,6}(?:[.,]\d{1,6})?)% done/.exec(text)?.[1]?.replace(',', '.');
  // ctime(3), in the zone that we share with zpool.
  const date = / on (\w{3} \w{3} \d{1,2} \d\d:\d\d:\d\d \d{4})/.exec(text)?.[1];
  const endedAt = state === 'finished' || state === 'canceled' ? Date.parse(date ?? '') / 1000 : NaN;
  return {
    kind,
    state,
    percent_done: percent === undefined ? null : Math.min(100, Number(percent)),
    ended_at: Number.isNaN(endedAt) ? null : endedAt,
    text,
  };
}

function scanState(text: string): PoolScan['state'] {
  if (text.includes('in progress')) return 'running';
  if (text.includes('paused')) return 'paused';
  return /canceled|stopped/.test(text) ? 'canceled' : 'finished';
}
