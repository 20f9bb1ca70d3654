import assert from 'node:assert/strict';
import { parsePoolStatus } from '../../../dist/platform/host/zpool/status.js';

export const LARGEST = 512 * 1024;
export const SEEDS = [
  `  pool: My Pool
 state: DEGRADED
status: One or more devices has experienced an error resulting in data corruption.
action: Restore the file in question
\tif possible.
  scan: resilver in progress since Mon Mar  2 10:00:00 2026
\t512G resilvered, 43,25% done, 01:02:03 to go
config:

\tNAME          STATE     READ WRITE CKSUM
\tMy Pool       DEGRADED     0     0     0
\t  mirror-0    DEGRADED     0     0     0
\t    /my disk  ONLINE       0     0     0  (resilvering)
\t    ada1      FAULTED      3 1.50K     0  too many errors
\tspares
\t  ada2        AVAIL

errors: 3 data errors, use '-v' for a list
`,
  `  pool: tank
 scrub: scrub completed after 0h0m with 0 errors on Sun Mar  1 00:34:02 2026
config:
\tNAME    STATE     READ WRITE CKSUM
\ttank    ONLINE       0     0     0
\t  sda   ONLINE       0     0     0
`,
];

const isCount = (value) => Number.isInteger(value) && value >= 0;

export function check(output) {
  const pools = [...parsePoolStatus(output).values()];
  for (const { devices, data_errors, scan } of pools) {
    assert.ok(isCount(data_errors));
    assert.ok(scan === null || (scan.percent_done <= 100 && !Number.isNaN(scan.ended_at)));
    for (const { depth, read_errors, write_errors, checksum_errors } of devices)
      assert.ok([depth, read_errors, write_errors, checksum_errors].every(isCount));
    assert.ok(devices.at(-1)?.leaf ?? true, 'the tree ends in a disk');
  }
  return pools.some(({ devices }) => devices.length > 0);
}
