import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { LocalCopy } from '../../../dist/platform/store/local-copy.js';
import { scratchFolder } from '../../support/folders.js';

function open(stateDir) {
  const warnings = [];
  return Object.assign(new LocalCopy(stateDir, { warn: (text) => warnings.push(text) }), { warnings });
}

t.test('values outlast the process, in private files', async (t) => {
  const stateDir = scratchFolder();
  const local = open(stateDir);
  local.set('gone', 1);
  await local.flush();
  local.set('gone', undefined);
  local.set('channels', [{ url: 'secret' }]);
  local.get('channels').pop();
  await local.flush();
  t.strictSame(open(stateDir).get('channels'), [{ url: 'secret' }]);
  t.strictSame(readdirSync(join(stateDir, 'local')), ['channels.json', 'current']);
  t.equal(statSync(join(stateDir, 'local/channels.json')).mode & 0o777, 0o600);
});

t.test('a damaged file costs only its own value, and is not quoted', async (t) => {
  const stateDir = scratchFolder();
  mkdirSync(join(stateDir, 'local'));
  writeFileSync(join(stateDir, 'local/channels.json'), '[{"url": secret');
  writeFileSync(join(stateDir, 'local/machine.json'), '{"id":1}');
  const local = open(stateDir);
  t.strictSame(local.names(), ['machine']);
  t.strictSame(local.warnings, [`Ignoring ${stateDir}/local/channels.json: it is damaged`]);
});

t.test('what cannot be saved is kept, and saved later', async (t) => {
  const stateDir = scratchFolder();
  const local = open(stateDir);
  writeFileSync(join(stateDir, 'local'), 'a file in the way');
  for (const value of [1, 2]) {
    local.set('count', value);
    await local.flush();
  }
  t.equal(local.get('count'), 2);
  t.equal(local.warnings.length, 1);
  t.notOk(await local.isWritable());
  rmSync(join(stateDir, 'local'));
  await local.flush();
  t.equal(open(stateDir).get('count'), 2);
  t.ok(await local.isWritable());
});

t.test('the next run learns that a change was lost', async (t) => {
  const stateDir = scratchFolder();
  const local = open(stateDir);
  local.set('count', 1);
  await local.flush();
  t.notOk(open(stateDir).wasStale);
  mkdirSync(join(stateDir, 'local/count.json.new'));
  local.set('count', 2);
  await local.flush();
  t.ok(open(stateDir).wasStale);
});
