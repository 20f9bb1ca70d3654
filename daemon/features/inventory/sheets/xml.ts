import { SaxesParser } from 'saxes';
import { MAX_ROW_LENGTH } from '../../../common/inventory-limits.js';

const MAX_DEPTH = 64;
/** For the parts that only describe a workbook. Excel allows 65,490 cell styles, of a few elements each. */
const MAX_SMALL_PART_ELEMENTS = 1_000_000;
const SLICE_BYTES = 64 * 1024;

/** The XML is sound, but there is more of it than is read. */
export class PastLimit extends Error {}

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Element names come without their namespace prefix. */
export interface XmlListener {
  open?(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
  /** Asked between chunks; true ends the reading. */
  isDone?(): boolean;
}

export function readXml(chunks: Iterable<Uint8Array>, listener: XmlListener): void {
  const parser = new SaxesParser({ position: false, xmlns: false } as const);
  let [depth, bytesSinceTag] = [0, 0];
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > MAX_DEPTH) throw new PastLimit(`its XML is nested more than ${MAX_DEPTH} deep`);
    bytesSinceTag = 0;
    listener.open?.(localName(name), attributes);
  });
  parser.on('closetag', ({ name }) => {
    depth -= 1;
    listener.close?.(localName(name));
  });
  const onText = (text: string): void => {
    // A character has at most three bytes, so most texts need no counting.
    if (text.length > MAX_ROW_LENGTH / 3 && Buffer.byteLength(text) > MAX_ROW_LENGTH) throw textTooLong();
    listener.text?.(text);
  };
  parser.on('text', onText);
  parser.on('cdata', onText);

  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += SLICE_BYTES) {
      const slice = chunk.subarray(at, at + SLICE_BYTES);
      decoder ??= new TextDecoder({ 0xff: 'utf-16le', 0xfe: 'utf-16be' }[slice[0] ?? 0] ?? 'utf-8');
      bytesSinceTag += slice.length;
      parser.write(decoder.decode(slice, { stream: true }));
      if (listener.isDone?.()) return;
      // The parser hands a text over only at its end. This count stops an endless one, and is exact to a slice.
      if (bytesSinceTag > MAX_ROW_LENGTH + SLICE_BYTES) throw textTooLong();
    }
  }
  parser.close();
}

export function textTooLong(): Error {
  return new PastLimit('it holds a text of more than 1 MiB');
}

/** For parts whose every element may be kept. */
export function readSmallXml(chunks: Iterable<Uint8Array>, listener: XmlListener): void {
  let elements = 0;
  readXml(chunks, {
    ...listener,
    open(name, attributes) {
      if (++elements > MAX_SMALL_PART_ELEMENTS)
        throw new PastLimit(`it has more than ${MAX_SMALL_PART_ELEMENTS} styles, names or parts`);
      listener.open?.(name, attributes);
    },
  });
}

export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}
