import { analyse } from 'chardet';
import iconv from 'iconv-lite';
import { CODE_PAGES, ODD } from './code-pages.js';
import { fold } from './fold.js';

const SAMPLE_BYTES = 32 * 1024;
/** A reading must be about twelve times as likely as the next to count as certain. */
const CLEAR_LEAD = 2.5;

export interface Guess {
  readonly encoding: string;
  /** Whether this reading holds more known names than the file does as UTF-8. */
  readonly beatsUtf8: boolean;
  /** Other readings that are about as likely, or this one alone if none is likely. Empty when there is no doubt. */
  readonly doubts: readonly string[];
}

/** Known names decide. Failing that, the reading that looks most like a language does. */
export function guessCodePage(bytes: Buffer, knownTexts: Iterable<string>): Guess {
  const sample = sampleForeignLines(bytes);
  const known = new Set<string>();
  for (const text of knownTexts) for (const word of foreignWords(fold(text))) known.add(word);
  const countKnown = (text: string): number =>
    new Set(foreignWords(fold(text)).filter((word) => known.has(word))).size;
  const [detected] = analyse(sample);

  const readings = CODE_PAGES.map((page) => {
    const text = iconv.decode(sample, page.name);
    const words = [...new Set(foreignWords(text))];
    const isDetected =
      detected !== undefined && detected.confidence > 50 && page.detectedAs?.test(detected.name);
    const surprise = words.reduce(
      (sum, word) => sum + page.surprise(word) + (word.includes('\ufffd') ? 30 : 0),
      0,
    );
    return {
      name: page.name,
      text,
      hits: countKnown(text),
      surprise: surprise + Math.min(page.rarity, 1e9) - (isDetected ? 2 * CLEAR_LEAD : 0),
      isGibberish:
        surprise > 0.75 * ODD * iconv.encode(words.join('').replace(/[ -~]/g, ''), page.name).length,
    };
  }).sort((a, b) => b.hits - a.hits || a.surprise - b.surprise);

  const [best] = readings;
  if (best === undefined) throw new Error('No code page is listed');
  const rivals = readings.filter(
    ({ text, hits, surprise }) =>
      text !== best.text && hits === best.hits && surprise - best.surprise < CLEAR_LEAD,
  );
  const isDoubtful = rivals.length > 0 || (best.hits === 0 && best.isGibberish);
  return {
    encoding: best.name,
    beatsUtf8: best.hits > countKnown(sample.toString()),
    doubts: isDoubtful ? [best, ...rivals].map(({ name }) => name) : [],
  };
}

/** Runs of letters and digits with something outside ASCII in them. */
function foreignWords(text: string): string[] {
  return text.split(/[^0-9A-Za-z\u0080-\uffff]+/).filter((word) => /[^ -~]/.test(word));
}

/** The lines that tell code pages apart. In none of them is a line end part of another character. */
function sampleForeignLines(bytes: Buffer): Buffer {
  const lines: Buffer[] = [];
  let [start, size, isForeign] = [0, 0, false];
  for (let at = 0; at <= bytes.length && size < SAMPLE_BYTES; at++) {
    const byte = bytes[at] ?? 0x0a;
    if (byte >= 0x80) isForeign = true;
    if (byte !== 0x0a && byte !== 0x0d) continue;
    if (isForeign) {
      lines.push(bytes.subarray(start, Math.min(at + 1, start + SAMPLE_BYTES)));
      size += at + 1 - start;
    }
    [start, isForeign] = [at + 1, false];
  }
  return Buffer.concat(lines);
}
