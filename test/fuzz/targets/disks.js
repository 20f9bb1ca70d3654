import assert from 'node:assert/strict';
import { capacityIn } from '../../../dist/features/disks/replace/sizes.js';
import { parseGeom } from '../../../dist/platform/host/disks/freebsd.js';
import { parseLsblk } from '../../../dist/platform/host/disks/linux.js';
import { parseSmartAnswer } from '../../../dist/platform/host/disks/smartctl.js';
import { ataReport, nvmeReport, sasReport } from '../../support/disks.js';

export const LARGEST = 128 * 1024;
export const SEEDS = [
  ...[ataReport({ tests: [['Short', 0]] }), nvmeReport(), sasReport()].map((report) =>
    JSON.stringify(report),
  ),
  '{"blockdevices":[{"name":"/dev/sda","type":"disk","size":9,"children":[{"name":"/dev/sda1","type":"part","size":8}]}]}',
  '0 DISK ada0 4000 512 hd 16\n1 PART ada0p1 500 512 ty efi\n2 LABEL gpt/a 500 512\n1. Name: ada0\n   descr: HD 4TB\n',
];

function listed(output) {
  try {
    return parseLsblk(output);
  } catch (error) {
    assert.match(error.message, /^Expected a list of devices/);
    return [];
  }
}

export function check(output) {
  const { report } = parseSmartAnswer(output);
  const disks = [...listed(output), ...parseGeom({ tree: output, lists: output, enclosures: output })];
  JSON.stringify([report, disks, capacityIn(output)], (key, value) => {
    assert.ok(typeof value !== 'number' || value >= 0, key);
    return value;
  });
  return report !== undefined || disks.length > 0;
}
