import assert from 'node:assert/strict';
import {
  readAptRemovals,
  readAudit,
  readEndOfLife,
  readPkgRemovals,
} from '../../../dist/platform/host/packages/reports.js';
import { parseBootEnvironments } from '../../../dist/platform/host/bectl.js';
import { readAptFindings, readPkgFindings } from '../../../dist/platform/host/packages/findings.js';
import { parseSwapinfo } from '../../../dist/platform/host/system/swap.js';

export const LARGEST = 64 * 1024;
export const SEEDS = [
  'Installed packages to be REMOVED:\n\tpostgresql15-server: 15.8_1 (a reason)\n\told-style-1.0\n\nNumber of packages to be removed: 2\n',
  'Remv postgresql-15 [15.8-0+deb12u1]\nPurg libc6:i386 [2.36]\n',
  'curl-8.4.0 is vulnerable:\n  A flaw\n\n  Packages that depend on curl: git, rust\n\n',
  '\nWARNING: FreeBSD 14.2-RELEASE-p2 HAS PASSED ITS END-OF-LIFE DATE.\n',
  'The following packages have been kept back:\n  zfs-dkms\n1 upgraded, 0 newly installed\nInst libc6 [2.36-9] (2.36-9+deb12u3 Debian-Security:12/stable-security [amd64])\n',
  'curl-8.4.0   <   needs updating (remote has 8.5.0)\nInstalled packages to be UPGRADED:\n\tcurl: 8.4.0 -> 8.5.0 [FreeBSD]\n',
  'default\tNR\t/\t1.52G\t2024-01-15 09:30\nold\t-\t-\t8K\t2023-01-15 09:30\n',
  'Device          1K-blocks     Used    Avail Capacity\n/dev/ada0p3       2097152    10240  2086912     0%\n',
];

export function check(output) {
  const names = [...readPkgRemovals(output), ...readAptRemovals(output), ...readAudit(output).vulnerable];
  for (const read of [readAptFindings, readPkgFindings]) {
    const { packages, heldBack } = read({ all: output, plan: output, base: output });
    names.push(...packages.map(({ name }) => name), ...heldBack);
  }
  const environments = parseBootEnvironments(output) ?? [];
  for (const { name, flags } of environments) assert.ok(output.includes(`${name}\t${flags}\t`));
  for (const name of names) assert.ok(/^\S+$/.test(name) && output.includes(name));
  const { totalBytes, usedBytes } = parseSwapinfo(output);
  assert.ok(totalBytes >= 0 && usedBytes >= 0);
  return names.length + environments.length > 0 || totalBytes > 0 || readEndOfLife(output) !== undefined;
}
