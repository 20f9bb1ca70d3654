import { type Batch, headerLength } from '../batch.js';

/** The engine's cork buffer, and the most that one TLS record holds. A cork that overflows costs two writes. */
const CORK_BYTES = 16 * 1024;

const recordsByBatch = new WeakMap<Batch, ArrayBuffer[][]>();

function split({ payloads }: Batch): ArrayBuffer[][] {
  const records: ArrayBuffer[][] = [];
  let room = 0;
  for (const payload of payloads) {
    const size = headerLength(payload.length) + payload.length;
    if (size >= room) {
      records.push([]);
      room = CORK_BYTES;
    }
    room -= size;
    // The engine reads a whole ArrayBuffer faster than a view of one.
    records.at(-1)?.push(new Uint8Array(payload).buffer);
  }
  return records;
}

/** A batch's messages, in groups that each go out in one write. Worked out once for all sockets. */
export function recordsOf(batch: Batch): readonly (readonly ArrayBuffer[])[] {
  let records = recordsByBatch.get(batch);
  if (records === undefined) recordsByBatch.set(batch, (records = split(batch)));
  return records;
}
