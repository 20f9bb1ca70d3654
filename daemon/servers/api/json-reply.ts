import { Readable } from 'node:stream';
import { RawReply } from './route.js';

/** Sends JSON that is text already, whole or in pieces. */
export function jsonReply(
  json: Uint8Array | Iterable<Uint8Array> | AsyncIterable<string>,
  status = 200,
): RawReply {
  const body =
    json instanceof Uint8Array
      ? Buffer.from(json.buffer, json.byteOffset, json.length)
      : Readable.from(json, { objectMode: false });
  return new RawReply({ status, headers: { 'content-type': 'application/json' }, body });
}
