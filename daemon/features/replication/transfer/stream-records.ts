// Reads a `zfs send` stream: records of 312 bytes, each with a payload. The layout is that of dmu_replay_record
// in OpenZFS's include/sys/zfs_ioctl.h, in the sender's byte order.
import { createHash } from 'node:crypto';

const RECORD_SIZE = 312;
const MAGIC = 0x2f5bacbacn;
const SINGLE_STREAM = 1n;
const [BEGIN, OBJECT, FREE_OBJECTS, WRITE, FREE, END, SPILL, WRITE_EMBEDDED, OBJECT_RANGE] = [
  0, 1, 2, 3, 4, 5, 7, 8, 9,
];
/** The largest block of ZFS is 16 MiB. */
const MAX_PAYLOAD = 2 ** 24;
const SECTOR = 512;
const ZEROS = Buffer.alloc(SECTOR);

class StreamRecord {
  readonly #bytes: Buffer;
  readonly #isLittle: boolean;

  constructor(bytes: Buffer, isLittle: boolean) {
    this.#bytes = bytes;
    this.#isLittle = isLittle;
  }

  get type(): number {
    return this.u32(0);
  }

  u32(offset: number): number {
    return this.#isLittle ? this.#bytes.readUInt32LE(offset) : this.#bytes.readUInt32BE(offset);
  }

  u64(offset: number): bigint {
    return this.#isLittle ? this.#bytes.readBigUInt64LE(offset) : this.#bytes.readBigUInt64BE(offset);
  }

  get payloadSize(): number {
    const inWords = (size: number): number => Math.ceil(size / 8) * 8;
    if (this.type === BEGIN) return this.u32(4);
    if (this.type === OBJECT) return this.u32(36) || inWords(this.u32(28));
    if (this.type === WRITE) return Number(this.#bytes[50] ? this.u64(96) : this.u64(32));
    if (this.type === SPILL) return Number(this.u64(40) || this.u64(16));
    if (this.type === WRITE_EMBEDDED) return inWords(this.u32(52));
    if ([FREE_OBJECTS, FREE, END, OBJECT_RANGE].includes(this.type)) return 0;
    throw new Error(`The stream has a record of the unknown type ${this.type}`);
  }
}

/** Gives the sender's byte order. Throws unless this begins the stream of one snapshot. */
function readBegin(bytes: Buffer): boolean {
  const isLittle = bytes.readBigUInt64LE(8) === MAGIC;
  const record = new StreamRecord(bytes, isLittle);
  if (record.type !== BEGIN || record.u64(8) !== MAGIC || (record.u64(16) & 3n) !== SINGLE_STREAM)
    throw new Error('The source did not send the stream of a single snapshot');
  return isLittle;
}

/** Passes a stream on, but nothing of one that holds several snapshots or datasets. */
export async function* requireSingleStream(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let head: Buffer | undefined = Buffer.alloc(0);
  for await (const chunk of chunks) {
    if (head === undefined) yield chunk;
    else if ((head = Buffer.concat([head, chunk])).length >= RECORD_SIZE) {
      readBegin(head);
      yield head;
      head = undefined;
    }
  }
}

async function* readRecords(chunks: AsyncIterable<Buffer>): AsyncGenerator<[StreamRecord, Buffer]> {
  let [pieces, size, needed] = [[] as Buffer[], 0, RECORD_SIZE];
  let isLittle: boolean | undefined;
  for await (const chunk of chunks) {
    pieces.push(chunk);
    size += chunk.length;
    if (size < needed) continue;
    let bytes = Buffer.concat(pieces);
    for (needed = RECORD_SIZE; bytes.length >= needed; needed = RECORD_SIZE) {
      const record = new StreamRecord(bytes, (isLittle ??= readBegin(bytes)));
      if (record.payloadSize > MAX_PAYLOAD) throw new Error('The stream has a record of over 16 MiB');
      needed += record.payloadSize;
      if (bytes.length < needed) break;
      yield [record, bytes.subarray(RECORD_SIZE, needed)];
      if (record.type === END) return;
      bytes = bytes.subarray(needed);
    }
    [pieces, size] = [[bytes], bytes.length];
  }
  throw new Error('The stream ends before its last record');
}

interface StreamDigest {
  readonly guid: string;
  readonly digest: string;
}

/**
 * A checksum of a snapshot's objects and data, from its full stream. It leaves out what may differ between a
 * snapshot and its copy: names, block sizes, the kinds of checksum and compression, and whether zeros are holes.
 */
export async function digestStream(chunks: AsyncIterable<Buffer>): Promise<StreamDigest> {
  // Apart, since versions of ZFS interleave these records in different ways.
  const [objects, data, spills] = [createHash('sha256'), createHash('sha256'), createHash('sha256')];
  let [guid, nextObject, nextOffset] = ['', -1n, -1n];

  const addData = (object: bigint, offset: bigint, bytes: Buffer): void => {
    if (bytes.length === 0) return;
    if (object !== nextObject || offset !== nextOffset) data.update(`\n${object}:${offset}\n`);
    data.update(bytes);
    [nextObject, nextOffset] = [object, offset + BigInt(bytes.length)];
  };

  for await (const [record, payload] of readRecords(chunks)) {
    const object = record.u64(8);
    if (record.type === BEGIN) guid = record.u64(40).toString();
    else if (record.type === OBJECT) {
      const bonus = record.u32(36) ? payload : payload.subarray(0, record.u32(28));
      objects.update(`\n${object}:${record.u32(16)}:${record.u32(20)}:${bonus.length}\n`).update(bonus);
    } else if (record.type === SPILL) spills.update(`\n${object}:${payload.length}\n`).update(payload);
    else if (record.type === WRITE_EMBEDDED) addData(object, record.u64(16), payload);
    else if (record.type === WRITE) {
      let from = 0;
      for (let at = 0; at < payload.length; at += SECTOR) {
        if (payload[at] !== 0 || ZEROS.compare(payload, at, Math.min(at + SECTOR, payload.length)) !== 0)
          continue;
        addData(object, record.u64(24) + BigInt(from), payload.subarray(from, at));
        from = at + SECTOR;
      }
      addData(object, record.u64(24) + BigInt(from), payload.subarray(from));
    }
  }
  const whole = createHash('sha256').update(objects.digest()).update(data.digest()).update(spills.digest());
  return { guid, digest: whole.digest('hex') };
}
