// Reads crontab(5) by the rules that Vixie cron and its descendants in Debian and FreeBSD share.
import { type Phrase, phrase } from '../../../common/phrase.js';
import { LineProblem, readTime } from './times.js';

export interface CrontabEntry {
  readonly line: number;
  readonly frequency: string;
  /** All that follows the time. In a system crontab it begins with the user. */
  readonly rest: string;
  /** Those that are set above it. */
  readonly variables: ReadonlyMap<string, string>;
}

export interface Remark {
  /** Null for the file as a whole. */
  readonly line: number | null;
  readonly text: Phrase;
}

export interface Crontab {
  readonly entries: CrontabEntry[];
  readonly assignments: { readonly line: number; readonly name: string; readonly value: string }[];
  readonly problems: Remark[];
}

/** What a decoder leaves of bytes that are not UTF-8, and what cannot be stored. */
const UNREADABLE = /[\0\ufffd\p{Surrogate}]/u;

/** A name or a value may be in quotes. Nothing is expanded, and a # is part of the value. */
function readAssignment(line: string): [name: string, value: string] | undefined {
  const [, single, double, bare, text] =
    /^(?:'([^'=]+)'|"([^"=]+)"|([^\s='"][^\s=]*))[ \t]*=(.*)$/s.exec(line) ?? [];
  if (text === undefined) return undefined;
  const [name, value] = [single ?? double ?? bare ?? '', text.trim()];
  if (!/^['"]/.test(value)) return [name, value];
  if (value.indexOf(value.charAt(0), 1) === value.length - 1) return [name, value.slice(1, -1)];
  throw new LineProblem(phrase`The quotes around this value do not match, or text follows them`);
}

export function parseCrontab(text: string, maxEntries = Infinity): Crontab {
  const crontab: Crontab = { entries: [], assignments: [], problems: [] };
  let variables = new Map<string, string>();
  let isShared = false;
  for (const [index, raw] of text
    .replace(/^\ufeff/, '')
    .split(/\r\n|[\r\n]/)
    .entries()) {
    const [line, content] = [index + 1, raw.trimStart()];
    if (content === '' || content.startsWith('#')) continue;
    if (crontab.entries.length + crontab.problems.length + crontab.assignments.length > maxEntries) break;
    try {
      if (UNREADABLE.test(content)) throw new LineProblem(phrase`It is not text in UTF-8`);
      const assignment = readAssignment(content);
      if (assignment === undefined) {
        // A leading dash only keeps cronie from logging the run.
        crontab.entries.push({ line, ...readTime(content.replace(/^-/, '')), variables });
        isShared = true;
        continue;
      }
      if (isShared) [variables, isShared] = [new Map(variables), false];
      variables.set(...assignment);
      crontab.assignments.push({ line, name: assignment[0], value: assignment[1] });
    } catch (error) {
      if (!(error instanceof LineProblem)) throw error;
      crontab.problems.push({ line, text: error.text });
    }
  }
  return crontab;
}

/**
 * The first bare % ends the command. What follows is its standard input, with a line for each further %.
 * In the command `\%` is % and `\\` is one backslash; in the input only the first holds.
 */
export function splitAtPercent(text: string): { command: string; stdin?: string } {
  let end = 0;
  while (end < text.length && text[end] !== '%') end += text[end] === '\\' ? 2 : 1;
  const command = text.slice(0, end).replace(/\\([%\\])/g, '$1');
  const input = text.slice(end + 1).replace(/\\?%/g, (found) => (found === '%' ? '\n' : '%'));
  if (input === '') return { command };
  return { command, stdin: input.endsWith('\n') ? input : `${input}\n` };
}
