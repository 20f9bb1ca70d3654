import assert from 'node:assert/strict';
import { nearMiss } from '../../../dist/common/near-miss.js';
import { scrubReason } from '../../../dist/features/audit/redact.js';
import { strayFields } from '../../../dist/servers/api/form-fields.js';

const part = (disposition, text) =>
  `--cut\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n${text}\r\n`;

export const LARGEST = 64 * 1024;
export const SEEDS = [
  `${part('name="file"; filename="a.csv"', 'Name,Quantity')}${part('name="dry-run"', '1')}--cut--\r\n`,
  '{"destroy": true, "env": {"A": "(hid", "B": "den)"}}',
  "{dry_run:1, 'force': true}",
  'dry_run=1&sheet=a%20b',
];

export function check(text) {
  const type = text.startsWith('--') ? 'multipart/form-data; boundary=cut' : 'text/plain';
  const fields = strayFields(Buffer.from(text), type);
  assert.ok(fields.every(([name]) => typeof name === 'string'));
  assert.ok(scrubReason(text, Object.fromEntries(fields)).length <= 501);
  return fields.some(([name]) => nearMiss(name, ['dry_run', 'destroy']) !== undefined);
}
