import { formatLocalTime } from '../common/local-time.js';
import { type Invocation, textFlag, UsageError } from './command.js';

const UNIT_SECONDS: readonly (readonly [RegExp, number])[] = [
  [/^(s|secs?|seconds?)$/, 1],
  [/^(mins?|minutes?)$/, 60],
  [/^(h|hours?)$/, 3600],
  [/^(d|days?)$/, 86_400],
  [/^(w|weeks?)$/, 7 * 86_400],
  [/^(y|years?)$/, 365 * 86_400],
];

/** As the clocks of this terminal show it. */
export function formatHere(seconds: number): string {
  return formatLocalTime(new Date(seconds * 1000), Intl.DateTimeFormat().resolvedOptions().timeZone);
}

function readDate(text: string): number | undefined {
  const [, day, time = '00:00'] = /^(\d{4}-\d\d-\d\d)(?:[ t](\d\d:\d\d))?$/.exec(text) ?? [];
  const seconds = new Date(`${day}T${time}`).getTime() / 1000;
  // Date rolls 30 February over into March.
  return seconds >= 0 && formatHere(seconds).startsWith(`${day} `) ? seconds : undefined;
}

/** The UNIX time of a flag that takes a local date and time, or a span from now. `m` could be minutes or months. */
export function timeFlag(
  invocation: Pick<Invocation, 'flags'>,
  name: string,
  span: 'ago' | 'ahead',
): number | undefined {
  const text = textFlag(invocation, name)?.trim().toLowerCase();
  if (text === undefined) return undefined;
  const [, count, unit = ''] = /^(\d{1,4}) ?([a-z]+)$/.exec(text) ?? [];
  const seconds = Number(count) * (UNIT_SECONDS.find(([pattern]) => pattern.test(unit))?.[1] ?? NaN);
  const time = seconds >= 0 ? Date.now() / 1000 + (span === 'ago' ? -seconds : seconds) : readDate(text);
  if (time !== undefined) return Math.max(0, Math.round(time));
  throw new UsageError(
    `--${name} must be a span such as 30min, 12h or 90d, or a time such as "2030-01-31 18:00"`,
  );
}
