import assert from 'node:assert/strict';
import { Refusal } from '../../../dist/common/errors.js';
import { MAX_JSON_BYTES, MAX_JSON_DEPTH } from '../../../dist/common/json.js';
import { parseEnvelope } from '../../../dist/servers/sysadm/envelope.js';

export const LARGEST = MAX_JSON_BYTES;
export const SEEDS = [
  '{"namespace":"rpc","name":"auth_token","id":"1","args":{"token":"a\\"b\\\\"}}',
  '{"namespace": "Events", "name": "subscribe", "id": 2.5, "args": {"topics": ["dispatcher"], "since": 41}}',
  '\ufeff{"id":7,"namespace":"rpc","name":"identify"}',
  `{"namespace":"rpc","name":"[[[[","args":${'['.repeat(63)}${']'.repeat(63)}}`,
];

function depthOf(value) {
  if (typeof value !== 'object' || value === null) return 0;
  return 1 + Object.values(value).reduce((deepest, child) => Math.max(deepest, depthOf(child)), 0);
}

export function check(text) {
  const { namespace, id, path, args, refusal } = parseEnvelope(text);
  assert.ok(JSON.stringify([namespace, id, refusal?.message]).length < 16_000, 'a reply stays small');
  assert.ok(typeof id === 'string' || Number.isFinite(id), 'the id can be sent back');
  if (refusal !== undefined) {
    assert.ok(refusal instanceof Refusal && [400, 413].includes(refusal.status));
    return false;
  }
  const message = JSON.parse(text.replace(/^\ufeff/, ''));
  assert.equal(path, `${message.namespace}/${message.name}`.toLowerCase());
  assert.equal(JSON.stringify(args), JSON.stringify('args' in message ? message.args : ''));
  assert.ok(depthOf(message) <= MAX_JSON_DEPTH);
  return true;
}
