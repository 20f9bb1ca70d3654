import { crc32 } from 'node:zlib';
import { Inflate } from 'fflate';
import { Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import { MAX_UNPACKED_BYTES } from '../../../common/inventory-limits.js';

/** Deflate packs up to 1,032 to 1, so one step gives at most about 4 MiB. */
const STEP_BYTES = 4096;
const IN_ZIP64_FIELD = 0xffffffff;

interface Entry {
  readonly isStored: boolean;
  readonly checksum: number;
  readonly size: number;
  readonly packedSize: number;
  readonly offset: number;
}

/**
 * Streams the parts of a ZIP file within one budget. The directory is read here because fflate's own readers
 * either unpack a part whole or find its end by searching for a signature, and neither checks the checksum.
 */
export class ZipArchive {
  readonly #bytes: Buffer;
  readonly #entries: Map<string, Entry>;
  #unpacked = 0;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
    this.#entries = readDirectory(bytes);
  }

  has(path: string): boolean {
    return this.#entries.has(path.toLowerCase());
  }

  /** Readings that share `counted` pay only once for the same bytes. */
  *read(path: string, counted = { bytes: 0 }): Generator<Uint8Array> {
    const entry = this.#entries.get(path.toLowerCase());
    if (entry === undefined) throw new Error(`${path} is missing`);
    if (this.#unpacked - counted.bytes + entry.size > MAX_UNPACKED_BYTES) {
      throw new Refusal(
        'tooLarge',
        phrase`The workbook unpacks to more than ${MAX_UNPACKED_BYTES / 2 ** 20} MiB`,
      );
    }
    let [size, checksum] = [0, 0];
    for (const chunk of this.#unpack(entry)) {
      size += chunk.length;
      this.#unpacked += Math.max(0, size - counted.bytes);
      counted.bytes = Math.max(counted.bytes, size);
      if (size > entry.size) throw new Error(`${path} is larger than it declares`);
      if (chunk.length > 0) checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.checksum) throw new Error(`${path} fails its checksum`);
  }

  *#unpack({ offset, packedSize, isStored }: Entry): Generator<Uint8Array> {
    const start = offset + 30 + this.#bytes.readUInt16LE(offset + 26) + this.#bytes.readUInt16LE(offset + 28);
    const packed = this.#bytes.subarray(start, start + packedSize);
    const ready: Uint8Array[] = [];
    const inflate = new Inflate((chunk) => ready.push(chunk));
    for (let at = 0; at < packed.length; at += STEP_BYTES) {
      const step = packed.subarray(at, at + STEP_BYTES);
      if (isStored) ready.push(step);
      else inflate.push(step, at + STEP_BYTES >= packed.length);
      yield* ready.splice(0);
    }
  }
}

function readDirectory(bytes: Buffer): Map<string, Entry> {
  const end = bytes.lastIndexOf('PK\x05\x06', undefined, 'latin1');
  if (end < 0) throw new Error('its end is cut off');
  const isZip64 = end >= 20 && bytes.readUInt32LE(end - 20) === 0x07064b50;
  const readLong = (at: number): number => Number(bytes.readBigUInt64LE(at));
  let at = isZip64 ? readLong(readLong(end - 12) + 48) : bytes.readUInt32LE(end + 16);

  const entries = new Map<string, Entry>();
  while (bytes.readUInt32LE(at) === 0x02014b50) {
    const extras = at + 46 + bytes.readUInt16LE(at + 28);
    const extrasEnd = extras + bytes.readUInt16LE(at + 30);
    let zip64 = extras;
    while (zip64 < extrasEnd && bytes.readUInt16LE(zip64) !== 1) zip64 += 4 + bytes.readUInt16LE(zip64 + 2);
    // The ZIP64 field holds just those values that did not fit, in this order.
    const [size = 0, packedSize = 0, offset = 0] = [24, 20, 42].map((field) => {
      const value = bytes.readUInt32LE(at + field);
      return value === IN_ZIP64_FIELD ? readLong((zip64 += 8) - 4) : value;
    });
    const path = bytes
      .toString('utf8', at + 46, extras)
      .replaceAll('\\', '/')
      .replace(/^\//, '');
    const [isStored, checksum] = [bytes.readUInt16LE(at + 10) === 0, bytes.readUInt32LE(at + 16)];
    entries.set(path.toLowerCase(), { isStored, checksum, size, packedSize, offset });
    at = extrasEnd + bytes.readUInt16LE(at + 32);
  }
  return entries;
}
