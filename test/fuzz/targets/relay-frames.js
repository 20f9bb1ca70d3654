import assert from 'node:assert/strict';
import {
  parseEnvelope,
  parseRelayed,
  renderEnvelope,
  renderRelayed,
} from '../../../dist/platform/tunnel/protocol.js';
import { answerCall, readChecksums } from '../../../dist/servers/relay/calls.js';
import { MAX_MESSAGE_BYTES } from '../../../dist/servers/relay/limits.js';
import { parseTunnelFrame, renderTunnelFrame } from '../../../dist/platform/tunnel/frames.js';
import { Refusal } from '../../../dist/common/errors.js';

export const LARGEST = MAX_MESSAGE_BYTES;
export const SEEDS = [
  ...['~data 7 FwMDABM=', '~credit 7 49152', '~open 123456789012345 ', '~find 0 sha256//AAAA', 'e30='].map(
    (body) => `{0b5c1a4e-7f3d-4c1e-9a77-2f4e8d6b1c90}\n${body}`,
  ),
  '{"id":"bridge_request_list_keys","namespace":"rpc","name":"response","args":{"md5_keys":["YQ==","Yg=="]}}',
  '{"id":1e308,"namespace":"rpc","name":"identify","args":[[""]]}',
];

function checkCall({ namespace, name, id, args }) {
  assert.equal(JSON.parse(renderEnvelope(namespace, name, id, {})).id, id, 'the id can be sent back');
  for (const handle of [() => answerCall({ namespace, name }, true), () => readChecksums(args)]) {
    try {
      handle();
    } catch (error) {
      if (!(error instanceof Refusal) || error.message.length > 600) throw error;
    }
  }
}

export function check(text) {
  const envelope = parseEnvelope(text);
  if (envelope !== undefined) checkCall(envelope);
  const relayed = parseRelayed(text);
  if (relayed === undefined) return envelope !== undefined;

  assert.match(relayed.peerId, /^[^\n]{1,64}$/);
  assert.ok(renderRelayed(relayed.peerId, relayed.body) === text, 'a body passes unchanged');
  const frame = parseTunnelFrame(relayed.body);
  if (frame === undefined) return false;
  assert.ok(Number.isSafeInteger(frame.stream));
  assert.deepEqual(parseTunnelFrame(renderTunnelFrame(frame.kind, frame.stream, frame.payload)), frame);
  return true;
}
