import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import t from 'tap';
import { packed } from '../../../dist/platform/store/backup/pack.js';

t.test('a backup in a hurry is stored, and reads the same', async (t) => {
  const pieces = Array.from({ length: 40 }, (_, index) => `é ${index}\n`.repeat(20_000));
  const text = Buffer.from(pieces.join(''));
  const [small, quick] = await Promise.all(
    [undefined, 0].map((ms) => buffer(packed(Readable.from(pieces), ms))),
  );
  t.ok(small.length < text.length / 10 && quick.length > text.length);
  for (const file of [small, quick]) t.ok(gunzipSync(file).equals(text));
});
