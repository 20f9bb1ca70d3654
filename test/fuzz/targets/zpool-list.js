import assert from 'node:assert/strict';
import { parsePoolList } from '../../../dist/platform/host/zpool/list.js';

export const LARGEST = 512 * 1024;
export const SEEDS = [
  `NAME      SIZE  ALLOC   FREE  CKPOINT  EXPANDSZ   FRAG    CAP  DEDUP    HEALTH  ALTROOT
My Pool  8,12T  13.1G  8.11T        -         -     1%     0%  1.00x  DEGRADED  /mnt/my root
gone         -      -      -        -         -      -      -      -   UNAVAIL  -
`,
  'NAME   SIZE   USED  AVAIL    CAP  HEALTH  ALTROOT\ntank   123M   108K   123M     0%  ONLINE  -\n',
  'no pools available\n',
];

export function check(output) {
  let pools;
  try {
    pools = parsePoolList(output);
  } catch (error) {
    assert.match(error.message, /^Expected a table of pools.{0,600}$/s);
    return false;
  }
  for (const { name, health, columns, ...numbers } of pools) {
    assert.ok(name !== '' && health !== '' && Object.values(columns).every((cell) => cell.length > 0));
    assert.ok(Object.values(numbers).every((value) => value === null || Number.isInteger(value)));
  }
  return true;
}
