import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { Refusal } from '../../../common/errors.js';
import { phrase, quote } from '../../../common/phrase.js';
import { guessCodePage } from './guess-code-page.js';

export interface DecodedText {
  readonly text: string;
  readonly encoding: string;
  /** The encodings in question, when the file does not settle which it is. */
  readonly doubts: readonly string[];
}

const BYTE_ORDER_MARKS = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

/** `knownTexts` are words that the file is likely to hold; they tell legacy code pages apart. */
export function decodeText(bytes: Buffer, knownTexts: Iterable<string>, asked?: string): DecodedText {
  if (asked !== undefined && !iconv.encodingExists(asked)) {
    throw new Refusal('invalid', phrase`The encoding ${quote(asked)} is unknown`);
  }
  const start = bytes.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1];
  const certain = marked ?? asked ?? unmarkedUtf16(bytes) ?? (isUtf8(bytes) ? 'utf-8' : undefined);
  if (certain !== undefined) return { text: decode(bytes, certain), encoding: certain, doubts: [] };

  const { encoding, beatsUtf8, doubts } = guessCodePage(bytes, knownTexts);
  if (!beatsUtf8 && isMostlyUtf8(bytes))
    return { text: decode(bytes, 'utf-8'), encoding: 'utf-8', doubts: [] };
  return { text: decode(bytes, encoding), encoding, doubts };
}

function decode(bytes: Buffer, encoding: string): string {
  // Node's own decoder is the thriftier one, but it gets legacy code pages wrong.
  const text = encoding === 'utf-8' ? new TextDecoder().decode(bytes) : iconv.decode(bytes, encoding);
  // DOS programs end a file with Ctrl-Z.
  return text.endsWith('\x1a') ? text.slice(0, -1) : text;
}

/** Headers and separators are ASCII, so in UTF-16 many bytes on one side of each pair are zero. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const head = bytes.subarray(0, 1024);
  const zerosAt = (side: number): number => head.filter((byte, at) => byte === 0 && at % 2 === side).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.abs(even - odd) < head.length / 10) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** UTF-8 with a few stray bytes would turn to nonsense throughout in any code page. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const foreign = bytes.toString('utf8', 0, 1024 * 1024).replace(/[^\u0080-\uffff]+/g, '');
  const sound = foreign.replaceAll('\ufffd', '').length;
  return sound >= 2 && sound >= 2 * (foreign.length - sound);
}
