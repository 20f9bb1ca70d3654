import { SetupError } from '../../common/errors.js';

export interface Assignment {
  readonly key: string;
  readonly value: string;
  /** Where it was written, for messages: a file and line, a variable or a flag. */
  readonly source: string;
}

export interface ParsedConfig {
  readonly assignments: Assignment[];
  readonly warnings: string[];
}

/** Opening and closing marks. Word processors swap straight quotes for curly ones. */
const QUOTES: Readonly<Record<string, string>> = { '"': '"', "'": "'", '“': '”', '‘': '’' };

/** Decodes by the byte-order mark, or by the zero bytes that UTF-16 has where ASCII has none. */
export function decodeConfig(bytes: Buffer): string {
  const isBigEndian = (bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0);
  const isLittleEndian = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0);
  if (isBigEndian) return new TextDecoder('utf-16be').decode(bytes);
  return new TextDecoder(isLittleEndian ? 'utf-16le' : 'utf-8').decode(bytes);
}

function parseBareValue(text: string, key: string, source: string): string {
  // A # inside a word, as in a password, starts no comment.
  const value = text.replace(/(^|\s)#.*$/s, '').trim();
  // It may start a comment, part two entries or belong to a name.
  if (/(^|\s)(;|\/\/(\s|$))/.test(value))
    throw new SetupError(
      `${source}: only # starts a comment after the value of ${key}. Use that, or quote the value`,
    );
  return value;
}

function parseValue(rest: string, key: string, source: string, isList: boolean): string {
  const text = rest.trim();
  const closing = QUOTES[text.charAt(0)];
  if (closing === undefined) return parseBareValue(text, key, source);
  const end = text.indexOf(closing, 1);
  if (end === -1) throw new SetupError(`${source}: the quote in the value of ${key} is not closed`);
  if (!/^\s*(#|$)/.test(text.slice(end + 1))) {
    // The quotes are those of the list's first entry.
    if (isList && /^\s*,/.test(text.slice(end + 1))) return parseBareValue(text, key, source);
    throw new SetupError(`${source}: ${key} has text after its closing quote`);
  }
  return text.slice(1, end);
}

/** Reads `KEY=value` lines. Messages never repeat a line, which may hold a password. */
export function parseConfig(
  text: string,
  fileName: string,
  isKey: (word: string) => boolean,
  isList: (key: string) => boolean = () => false,
): ParsedConfig {
  const parsed: ParsedConfig = { assignments: [], warnings: [] };
  text.split(/\r\n|\r|\n/).forEach((rawLine, index) => {
    const source = `${fileName}:${index + 1}`;
    // eslint-disable-next-line no-control-regex -- DOS tools end a file with Ctrl-Z
    const line = rawLine.replace(/[\u200b\ufeff\x1a]/g, '').trim();
    if (line === '' || line.startsWith('#') || line.startsWith(';')) return;

    const [prefix = '', word = '', equals] = /^(?:export\s+)?([\w-]{0,100})\s*(=)?/.exec(line) ?? [];
    const key = word.toUpperCase().replaceAll('-', '_');
    if (equals !== undefined && key !== '') {
      const value = parseValue(line.slice(prefix.length), key, source, isList(key));
      if (value.includes('\ufffd'))
        throw new SetupError(`${source}: the value of ${key} is not UTF-8; save the file as UTF-8`);
      if (value.includes('\0')) throw new SetupError(`${source}: the value of ${key} holds a NUL character`);
      parsed.assignments.push({ key, value, source });
    } else if (isKey(key) || line.includes('=')) {
      throw new SetupError(`${source}: expected KEY=value`);
    } else {
      // The original sysadm.conf has a comment that wraps onto a line of its own.
      parsed.warnings.push(`${source}: ignored, since it is neither KEY=value nor a comment`);
    }
  });
  return parsed;
}
