import t from 'tap';
import { parseSwapinfo } from '../../../../dist/platform/host/system/swap.js';

const HEADER = 'Device          1K-blocks     Used    Avail Capacity\n';
const FIRST = '/dev/gpt/swap0.eli   2097152    10240  2086912     0%\n';

t.test('swapinfo with no device, one, and several', async (t) => {
  t.same(parseSwapinfo(HEADER), { totalBytes: 0, usedBytes: 0 });
  t.same(parseSwapinfo(HEADER + FIRST), { totalBytes: 2 ** 31, usedBytes: 10 * 2 ** 20 });
  const more =
    '/dev/md99         2097152        0  2097152     0%\nTotal             4194304    10240  4184064     0%\n';
  t.same(parseSwapinfo(HEADER + FIRST + more), { totalBytes: 2 ** 32, usedBytes: 10 * 2 ** 20 });
});
