import assert from 'node:assert/strict';
import { chunksOf, parseRecord } from '../../../dist/features/replication/transfer/properties.js';

export const LARGEST = 256 * 1024;
export const SEEDS = [
  '{"own":{"quota":"1024","my:note":"a\\nb \\u00fc"},"inherited":{"compression":"lz4"},"raw":true}',
  '{"own":{"-o":"x","deckhand:copy":"y","a=b":1},"inherited":null}',
];

export function check(text) {
  const record = parseRecord([text]);
  if (record === undefined) return false;
  for (const [name, value] of Object.entries({ ...record.own, ...record.inherited }))
    assert.ok(/^[a-z\d][^=\s]*$/.test(name) && typeof value === 'string', 'no name passes for an option');
  const chunks = chunksOf(record);
  assert.ok(chunks.every((chunk) => /^[ -~]{1,1000}$/.test(chunk)));
  assert.deepEqual(parseRecord(chunks), record);
  return true;
}
