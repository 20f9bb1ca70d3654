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

/** Cuts a stream into records, whatever the size of its chunks. */
class RecordReader {
  #pieces: Buffer[] = [];
  #size = 0;
  #needed = RECORD_SIZE;
  #isLittle: boolean | undefined;

  /** Gives the records that this chunk completes, each with its payload. */
  *read(chunk: Buffer): Generator<[StreamRecord, Buffer]> {
    this.#pieces.push(chunk);
    if ((this.#size += chunk.length) < this.#needed) return;
    let bytes = Buffer.concat(this.#pieces);
    for (this.#needed = RECORD_SIZE; bytes.length >= RECORD_SIZE; this.#needed = RECORD_SIZE) {
      const record = new StreamRecord(bytes, (this.#isLittle ??= readBegin(bytes)));
      if (record.payloadSize > MAX_PAYLOAD) throw new Error('The stream has a record of over 16 MiB');
      this.#needed += record.payloadSize;
      if (bytes.length < this.#needed) break;
      yield [record, bytes.subarray(RECORD_SIZE, this.#needed)];
      bytes = bytes.subarray(this.#needed);
    }
    [this.#pieces, this.#size] = [[bytes], bytes.length];
  }
}

interface StreamDigest {
  readonly guid: string;
  readonly digest: string;
}

/**
 * A checksum of a snapshot's objects and data, from its full stream. It leaves out what may differ between a
 * snapshot and its copy: names, block sizes, the kinds of checksum and compression, and whether zeros are holes.
 */
export class StreamDigester {
  readonly #reader = new RecordReader();
  // Apart, since versions of ZFS interleave these records in different ways.
  readonly #objects = createHash('sha256');
  readonly #data = createHash('sha256');
  readonly #spills = createHash('sha256');
  #guid = '';
  #next = { object: -1n, offset: -1n };

  /** Gives the checksum once the stream's last record has come. */
  add(chunk: Buffer): StreamDigest | undefined {
    for (const [record, payload] of this.#reader.read(chunk)) {
      if (record.type === END) {
        const whole = createHash('sha256');
        for (const part of [this.#objects, this.#data, this.#spills]) whole.update(part.digest());
        return { guid: this.#guid, digest: whole.digest('hex') };
      }
      this.#addRecord(record, payload);
    }
    return undefined;
  }

  #addRecord(record: StreamRecord, payload: Buffer): void {
    const object = record.u64(8);
    if (record.type === BEGIN) this.#guid = record.u64(40).toString();
    else if (record.type === OBJECT) {
      const bonus = record.u32(36) ? payload : payload.subarray(0, record.u32(28));
      this.#objects.update(`\n${object}:${record.u32(16)}:${record.u32(20)}:${bonus.length}\n`).update(bonus);
    } else if (record.type === SPILL) this.#spills.update(`\n${object}:${payload.length}\n`).update(payload);
    else if (record.type === WRITE_EMBEDDED) this.#addData(object, record.u64(16), payload);
    else if (record.type === WRITE) {
      let from = 0;
      for (let at = 0; at < payload.length; at += SECTOR) {
        if (payload[at] !== 0 || ZEROS.compare(payload, at, Math.min(at + SECTOR, payload.length)) !== 0)
          continue;
        this.#addData(object, record.u64(24) + BigInt(from), payload.subarray(from, at));
        from = at + SECTOR;
      }
      this.#addData(object, record.u64(24) + BigInt(from), payload.subarray(from));
    }
  }

  #addData(object: bigint, offset: bigint, bytes: Buffer): void {
    if (bytes.length === 0) return;
    if (object !== this.#next.object || offset !== this.#next.offset)
      this.#data.update(`\n${object}:${offset}\n`);
    this.#data.update(bytes);
    this.#next = { object, offset: offset + BigInt(bytes.length) };
  }
}

export async function digestStream(chunks: AsyncIterable<Buffer>): Promise<StreamDigest> {
  const digester = new StreamDigester();
  for await (const chunk of chunks) {
    const result = digester.add(chunk);
    if (result !== undefined) return result;
  }
  throw new Error('The stream ends before its last record');
}
