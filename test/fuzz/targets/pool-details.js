import assert from 'node:assert/strict';
import { spaceOf } from '../../../dist/features/health/pools/details.js';
import { parseDf } from '../../../dist/platform/host/file-systems.js';
import { parsePoolHistory } from '../../../dist/platform/host/zpool/history.js';
import { parsePoolProperties } from '../../../dist/platform/host/zpool/properties.js';
import { parseDatasetSpace } from '../../../dist/platform/host/zpool/space.js';

export const LARGEST = 128 * 1024;
export const SEEDS = [
  'Filesystem Type 1024-blocks Used Avail Capacity Mounted on\n/dev/ada0p4 ufs 101 98 -4 105% /my var\n',
  'tank\t1000\t24\t10\t0\t0\t1700000000\ntank/a\t20M\t1.5K\t1K\t21M\tnone\tThu Dec 24 17:11 2026\n',
  'My Pool  guid  123  -\nMy Pool  readonly  on  -\n',
  '2026-03-01.00:00:00 zpool scrub -e tank\n',
];

export function check(output) {
  const [fileSystems, datasets] = [parseDf(output), parseDatasetSpace(output)];
  for (const { used_percent, mount } of fileSystems) assert.ok(used_percent >= 0 && mount.startsWith('/'));
  for (const { used_percent } of spaceOf('tank', datasets)?.quotas ?? [])
    assert.ok(used_percent >= 0 && used_percent <= 100);
  return (
    fileSystems.length +
      datasets.length +
      parsePoolHistory(output).length +
      parsePoolProperties(output).size >
    0
  );
}
