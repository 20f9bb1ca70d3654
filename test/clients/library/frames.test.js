import t from 'tap';
import { frameReader } from '../../../dist/clients/library/frames.js';
import { until } from '../../support/wait.js';

t.test('a handler that throws costs no other message, and the order holds', async (t) => {
  const seen = [];
  const read = frameReader(({ n, fails }) => {
    seen.push(n);
    if (fails) throw new Error('A fault of the caller');
  });
  t.throws(() => read('[{"n":1,"fails":true},{"n":2}]'), /fault of the caller/);
  t.same(seen, [1], 'a program that dies of it has seen nothing later');
  read('{"n":3}');
  t.same(seen, [1, 2, 3]);
  t.throws(() => read('[{"n":4,"fails":true},{"n":5}]'));
  await until(() => seen.length === 5);
  t.same(seen, [1, 2, 3, 4, 5]);
});
