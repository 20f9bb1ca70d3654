import assert from 'node:assert/strict';
import { Refusal } from '../../../dist/common/errors.js';
import { convertSanoid } from '../../../dist/features/snapshots/sanoid/convert.js';
import { MAX_FILE_LENGTH } from '../../../dist/features/snapshots/sanoid/read.js';

const DATASETS = ['a', 'a/b', 'a/b/c', 'a/d', 'e'];
const isWithin = (name, root) => `${name}/`.startsWith(`${root}/`);

export const LARGEST = MAX_FILE_LENGTH;
export const SEEDS = [
  '[a]\nrecursive = yes\nuse_template = x,y\n[a/b]\nskip_children = on\ndaily=2\n[template_x]\nhourly = 0\n',
  '# all\r\n[a]\r\nrecursive=zfs\r\n[a/d]\r\nautoprune=no\r\n[f]\r\npath=e\r\npost_snapshot_script=true "x\r\n',
  '[a]\nrecursive=1\nprocess_children_only=1\nfrequently=4\nfrequent_period=7\n',
];

export function check(text) {
  try {
    const schedules = convertSanoid(text, DATASETS).schedules.map(({ definition }) => definition);
    for (const name of DATASETS) {
      const takes = ({ dataset, recursive, exclude }) =>
        name === dataset ||
        (recursive && isWithin(name, dataset) && !exclude.some((each) => isWithin(name, each)));
      assert.ok(schedules.filter(takes).length <= 1, 'no dataset has two schedules');
    }
    for (const { retention } of schedules)
      assert.ok(Object.values(retention).some(Boolean), 'each keeps something');
    return true;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    assert.match(error.message, /^Line \d+ of/);
    return false;
  }
}
