import { Refusal } from '../../../common/errors.js';
import { type Phrase, phrase, quote } from '../../../common/phrase.js';

export const MAX_FILE_LENGTH = 512 * 1024;
const MAX_SECTIONS = 2000;

export interface Entry {
  readonly value: string;
  readonly line: number;
}

export interface Section {
  readonly name: string;
  readonly line: number;
  readonly entries: Map<string, Entry>;
}

export function refuseLine(line: number, why: Phrase): never {
  throw new Refusal('invalid', phrase`Line ${line} of the sanoid file: ${why}`, { extra: { field: 'text' } });
}

/** Reads sanoid.conf as Perl's Config::IniFiles does: comments only on lines of their own, and no quoting. */
export function readSections(text: string): Map<string, Section> {
  const sections = new Map<string, Section>();
  let section: Section | undefined;
  for (const [index, raw] of text.split(/\r\n|\r|\n/).entries()) {
    // trim() also drops a byte order mark.
    const [content, line] = [raw.trim(), index + 1];
    if (content === '' || /^[#;]/.test(content)) continue;
    if (content.includes('\ufffd')) refuseLine(line, phrase`it is not UTF-8`);
    if (content.startsWith('[') && content.endsWith(']')) {
      const name = content.slice(1, -1).trim();
      section = sections.get(name) ?? { name, line, entries: new Map() };
      if (sections.set(name, section).size > MAX_SECTIONS)
        refuseLine(line, phrase`there are over ${MAX_SECTIONS} sections`);
      continue;
    }
    const at = content.indexOf('=');
    if (at < 1) refuseLine(line, phrase`${quote(content)} is neither [section] nor key = value`);
    const [key, value] = [content.slice(0, at).trim(), content.slice(at + 1).trim()];
    if (section === undefined) refuseLine(line, phrase`${quote(key)} stands before the first [section]`);
    const earlier = section.entries.get(key);
    if (earlier !== undefined && earlier.value !== value)
      refuseLine(line, phrase`${quote(key)} has another value on line ${earlier.line}`);
    if (value.startsWith('<<')) refuseLine(line, phrase`write the value of ${quote(key)} on one line`);
    section.entries.set(key, { value, line });
  }
  return sections;
}

/** Perl reads the number and ignores a comment behind it. */
export function readNumber(key: string, { value, line }: Entry, max: number): number {
  const [, digits] = /^(\d{1,9})\s*(?:[#;]|$)/.exec(value) ?? [];
  if (digits === undefined || Number(digits) > max)
    refuseLine(line, phrase`${key} must be a whole number up to ${max}, not ${quote(value)}`);
  return Number(digits);
}

/** sanoid takes any other word for yes, even "no # comment". */
export function readToggle(key: string, { value, line }: Entry): boolean {
  if (/^(1|true|yes|on)$/i.test(value)) return true;
  if (/^(0|false|no|off|)$/i.test(value)) return false;
  return refuseLine(line, phrase`${key} must be yes or no, not ${quote(value)}`);
}
