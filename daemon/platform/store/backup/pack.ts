import { promisify } from 'node:util';
import { gzip } from 'node:zlib';

const MEMBER_BYTES = 1024 * 1024;

/**
 * Gzips text as a series of members, which every reader takes for one. So the next is read while one is compressed,
 * and after `compressForMs` the rest can be stored as it is.
 */
export async function* packed(
  text: AsyncIterable<string | Buffer>,
  compressForMs = Infinity,
): AsyncGenerator<Buffer> {
  const deadline = performance.now() + compressForMs;
  const waiting: Buffer[] = [];
  let bytes = 0;
  let packing: Promise<Buffer> | undefined;
  const packWaiting = (): Promise<Buffer> => {
    const level = performance.now() < deadline ? 1 : 0;
    bytes = 0;
    return promisify(gzip)(Buffer.concat(waiting.splice(0)), { level, chunkSize: MEMBER_BYTES });
  };
  for await (const piece of text) {
    const buffer = typeof piece === 'string' ? Buffer.from(piece) : piece;
    waiting.push(buffer);
    bytes += buffer.length;
    if (bytes < MEMBER_BYTES) continue;
    if (packing !== undefined) yield await packing;
    packing = packWaiting();
  }
  if (packing !== undefined) yield await packing;
  if (bytes > 0) yield await packWaiting();
}
