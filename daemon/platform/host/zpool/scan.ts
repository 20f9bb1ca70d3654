import { parseZfsNumber } from './numbers.js';
import type { PoolScan } from './types.js';

/** ctime(3), in the zone that we share with zpool. */
const DATE = String.raw`(\w{3} \w{3} \d{1,2} \d\d:\d\d:\d\d \d{4})`;
/** `2 days 01:02:03`, or `1h2m` before OpenZFS 0.8. */
const DURATION = String.raw`(?:(\d{1,6}) days )?(\d{1,9})[:h](\d\d?)(?::(\d\d)|m)`;

const ENDED = new RegExp(` on ${DATE}`);
const STARTED = new RegExp(`(?:in progress since|started on) ${DATE}`);
const PAUSED = new RegExp(`paused since ${DATE}`);
const TOOK = new RegExp(` (?:in|after) ${DURATION}`);
const LEFT = new RegExp(` ${DURATION} to go`);

/** Reads one `scan:` paragraph of `zpool status`, joined into a line. Undefined for "none requested". */
export function parseScan(text: string): PoolScan | undefined {
  const kind = kindOf(text);
  if (kind === undefined) return undefined;
  const state = stateOf(text);
  const percent = /(\d{1,6}(?:[.,]\d{1,6})?)% done/.exec(text)?.[1]?.replace(',', '.');
  const endedAt = state === 'finished' || state === 'canceled' ? timeIn(text, ENDED) : null;
  const took = secondsIn(text, TOOK);
  const [, repaired, repairedSoFar] = /scrub repaired (\S+)| (\S{1,20}) repaired,/.exec(text) ?? [];
  return {
    kind,
    state,
    percent_done: percent === undefined ? null : Math.min(100, Number(percent)),
    seconds_left: secondsIn(text, LEFT),
    started_at:
      timeIn(text, STARTED) ?? (endedAt !== null && took !== null ? Math.max(0, endedAt - took) : null),
    paused_at: timeIn(text, PAUSED),
    ended_at: endedAt,
    repaired_bytes: parseZfsNumber(repaired ?? repairedSoFar ?? '') ?? 0,
    errors: Number(/ with (\d{1,20}) errors/.exec(text)?.[1] ?? 0),
    text,
  };
}

function kindOf(text: string): PoolScan['kind'] | undefined {
  if (/^(error scrub|scrubbed \d+ error blocks)/.test(text)) return 'error_scrub';
  return /scrub|resilver/.exec(text)?.[0] as PoolScan['kind'] | undefined;
}

function stateOf(text: string): PoolScan['state'] {
  if (text.includes('in progress')) return 'running';
  if (text.includes('paused')) return 'paused';
  return /canceled|stopped/.test(text) ? 'canceled' : 'finished';
}

function timeIn(text: string, pattern: RegExp): number | null {
  const time = Date.parse(pattern.exec(text)?.[1] ?? '') / 1000;
  return time >= 0 ? time : null;
}

function secondsIn(text: string, pattern: RegExp): number | null {
  const match = pattern.exec(text);
  if (match === null) return null;
  const [, days = 0, hours = 0, minutes = 0, seconds = 0] = match;
  return ((Number(days) * 24 + Number(hours)) * 60 + Number(minutes)) * 60 + Number(seconds);
}

export function isUnderWay(scan: PoolScan | null): boolean {
  return scan?.state === 'running' || scan?.state === 'paused';
}
