// Damage to a stream's bytes would nearly always shift its records, so the input describes them instead. Each line is
// a record: its type, fields as `offset/bytes=value`, `+n` for n bytes of payload, and `-n` for n zeros.
import assert from 'node:assert/strict';
import { StreamDigester } from '../../../dist/features/replication/transfer/stream-records.js';

const BEGIN = '0 8/8=12712594348 16/8=1 40/8=77';
const MAX_FILLER = 2048;

export const LARGEST = 16 * 1024;
export const SEEDS = [
  `${BEGIN}\n1 8/8=2 16/4=19 28/4=5 +8\n3 8/8=2 24/8=0 32/8=1536 +512 -512 +512\n4 8/8=2\n2\n5`,
  `${BEGIN} 4/4=16 +16\n1 36/4=24 +24\n3 32/8=4096 50/1=15 96/8=700 +700\n7 16/8=64 +64\n8 52/4=3 +8\n9\n5`,
  `${BEGIN}\n3 32/8=18446744073709551615\n7 40/8=16777217\n6\n5`,
];

function streamOf(text, isLittle) {
  const pieces = text.split('\n').flatMap((line) => {
    const record = Buffer.alloc(312);
    const write = (offset, size, value) => {
      const bytes = Buffer.alloc(8);
      bytes.writeBigUInt64LE(BigInt.asUintN(64, BigInt(value)));
      const field = bytes.subarray(0, size);
      (isLittle ? field : field.reverse()).copy(record, offset);
    };
    write(0, 4, /^\d{0,20}/.exec(line)[0]);
    for (const [, offset, size, value] of line.matchAll(/ (\d\d?)\/([148])=(\d{1,20})/g))
      write(Number(offset), Number(size), value);
    const payload = [...line.matchAll(/ ([+-])(\d{1,4})/g)].map(([, sign, count]) =>
      Buffer.alloc(Math.min(count, MAX_FILLER), sign === '+' ? 'x' : 0),
    );
    return [record, ...payload];
  });
  return Buffer.concat(pieces);
}

/** The checksum, the refusal's text, or undefined for a stream that ends early. */
function read(stream, chunkSize) {
  const digester = new StreamDigester();
  try {
    for (let at = 0; at < stream.length; at += chunkSize) {
      const result = digester.add(stream.subarray(at, at + chunkSize));
      if (result !== undefined) return result;
    }
    return undefined;
  } catch (error) {
    assert.match(error.message, /^The (stream has a record|source did not send)/);
    return error.message;
  }
}

export function check(text) {
  const stream = streamOf(text, text.length % 2 === 0);
  const whole = read(stream, stream.length);
  assert.deepEqual(read(stream, 100 + (text.length % 400)), whole, 'chunks make no difference');
  return typeof whole === 'object';
}
