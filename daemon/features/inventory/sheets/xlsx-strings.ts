import { MAX_KEPT_TEXT, MAX_ROW_LENGTH, MAX_SHARED_STRINGS } from '../../../common/inventory-limits.js';
import { tooMuchText } from './refusals.js';
import { readXml, textTooLong } from './xml.js';

/** Gathers the runs of a plain or rich string, leaving out the phonetic guide of Japanese text. */
export class StringCollector {
  #text = '';
  #bytes = 0;
  #isInText = false;
  #isInGuide = false;

  open(name: string): void {
    if (name === 't') this.#isInText = !this.#isInGuide;
    else if (name === 'rPh') this.#isInGuide = true;
  }

  text(text: string): void {
    if (!this.#isInText) return;
    this.#text += text;
    this.#bytes += Buffer.byteLength(text);
    if (this.#bytes > MAX_ROW_LENGTH) throw textTooLong();
  }

  close(name: string): void {
    if (name === 't') this.#isInText = false;
    else if (name === 'rPh') this.#isInGuide = false;
  }

  take(): string {
    const text = this.#text;
    this.#text = '';
    this.#bytes = 0;
    return text === '' ? '' : unescapeCell(text);
  }
}

/** Workbooks write what XML cannot hold as `_x000D_`. */
export function unescapeCell(slice: string): string {
  // A copy, since a slice would keep the whole stretch of XML alive that it was cut from.
  const text = Buffer.from(slice).toString();
  if (!text.includes('_x')) return text;
  return text.replace(/_x([\dA-Fa-f]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

export function readSharedStrings(part: Iterable<Uint8Array>): string[] {
  const strings: string[] = [];
  const collector = new StringCollector();
  let length = 0;
  readXml(part, {
    open: (name) => collector.open(name),
    text: (text) => collector.text(text),
    close(name) {
      if (name !== 'si') return collector.close(name);
      const text = collector.take();
      length += text.length;
      if (strings.push(text) > MAX_SHARED_STRINGS || length > MAX_KEPT_TEXT) throw tooMuchText();
    },
  });
  return strings;
}
