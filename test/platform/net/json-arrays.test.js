import t from 'tap';
import { MAX_ARRAY_BYTES, packIntoArrays } from '../../../dist/platform/net/json-arrays.js';
import { seeded } from '../../support/random.js';

const ofBytes = (bytes) => JSON.stringify('x'.repeat(bytes - 2));

t.test('an array is filled to the byte, and no further', async (t) => {
  t.same(packIntoArrays([]), []);
  const fitting = ofBytes(MAX_ARRAY_BYTES - 4);
  t.same(packIntoArrays([fitting, '1']), [`[${fitting},1]`]);
  t.same(packIntoArrays([fitting, '12']), [`[${fitting}]`, '[12]']);
  const large = ofBytes(MAX_ARRAY_BYTES * 2);
  t.same(packIntoArrays(['1', large, '2', '3']), ['[1]', `[${large}]`, '[2,3]']);
});

t.test('any messages come out whole and in order, in arrays that are bounded and full', async (t) => {
  for (let seed = 0; seed < 100; seed++) {
    const random = seeded(seed);
    const values = random.array(random.int(1, 60), (index) => ({
      index,
      text: random.text('a,]"ü€😀', 10).repeat(random.pick([1, 10, 100, 2000])),
    }));
    const frames = packIntoArrays(values.map((value) => JSON.stringify(value)));
    const arrays = frames.map((frame) => JSON.parse(frame));
    const isSound = frames.every((frame, index) => {
      const [bytes, next] = [Buffer.byteLength(frame), arrays[index + 1]?.[0]];
      const isFull = !next || bytes + 1 + Buffer.byteLength(JSON.stringify(next)) > MAX_ARRAY_BYTES;
      return isFull && (bytes <= MAX_ARRAY_BYTES || arrays[index].length === 1);
    });
    t.ok(isSound && JSON.stringify(arrays.flat()) === JSON.stringify(values), `seed ${seed}`);
  }
});
