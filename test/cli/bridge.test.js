import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { publicKeyOf } from '../../dist/platform/net/public-key.js';
import { readIdentity } from '../../dist/platform/tunnel/identity.js';
import { readPublicKeyFile } from '../../dist/cli/key-files.js';
import { BridgePeer } from '../support/bridge-peer.js';
import { startBridge } from '../support/bridge.js';
import { runCli, startDaemon } from '../support/daemon.js';
import { scratchFolder } from '../support/folders.js';
import { until } from '../support/wait.js';

const folder = scratchFolder();
const [identityFile, forBridge, forServer] = ['key', 'bridge.pub', 'server.pub'].map((end) =>
  join(folder, `alice.${end}`),
);
const keygen = () => runCli(['bridge', 'keygen', identityFile]);
const [bridge, daemon] = await Promise.all([startBridge(t), startDaemon(t), keygen()]);
const alice = await readIdentity(identityFile);
const uplink = (...words) => daemon.cli(['uplink', ...words]);
const refused = (stderr) => ({ exitCode: 1, stderr });

t.test('an identity is private, and never overwritten', async (t) => {
  t.equal(statSync(identityFile).mode & 0o777, 0o600);
  t.match(await keygen(), refused(/already exists/));
  t.equal((await readIdentity(identityFile)).pin, alice.pin);
});

t.test('a public key is read as editors and mail programs leave it', async (t) => {
  const [pem, file] = [readFileSync(forBridge, 'utf8'), join(folder, 'saved.pub')];
  const forms = {
    'CRLF and a byte-order mark': `\ufeff${pem.replaceAll('\n', '\r\n')}`,
    'UTF-16': Buffer.from(`\ufeff${pem}`, 'utf16le'),
    'indented, below a greeting': `Here is my key:\n\n${pem.replace(/^/gm, '  ')}`,
    'base64 of the PEM': btoa(pem),
  };
  for (const [name, content] of Object.entries(forms)) {
    writeFileSync(file, content);
    t.equal((await readPublicKeyFile(file)).pem, pem, name);
  }
  await t.rejects(readPublicKeyFile(identityFile), /This is a private key/);
});

t.test('allow and revoke take effect on a running bridge', async (t) => {
  const logIn = () => BridgePeer.join(t, bridge.url, { role: 'client', key: alice.bridgeKey, checksums: [] });
  await t.rejects(logIn(), /401/);
  await bridge.cli(['allow', 'alice', forBridge]);
  const peer = await logIn();
  const [twice, taken, listed] = await Promise.all([
    bridge.cli(['allow', 'again', forBridge]),
    bridge.cli(['allow', 'alice', forServer]),
    bridge.cli(['list', '--json']),
  ]);
  t.match([twice, taken], [refused(/already allowed as alice/), refused(/Another key has the name alice/)]);
  t.same(JSON.parse(listed.stdout).keys, [
    { name: 'alice', checksum: publicKeyOf(alice.bridgeKey).checksum },
  ]);

  await bridge.cli(['revoke', 'alice']);
  t.match(await peer.closed, { code: 1008, reason: /revoked/ });
  await t.rejects(logIn(), /401/);
  t.match(await bridge.cli(['revoke', '../tls/key']), refused(/A name has/));
});

t.test('an uplink learns its pin, says why it is down, and comes up when its key is allowed', async (t) => {
  const added = await uplink('add', 'main', bridge.url);
  t.ok(added.stdout.includes(bridge.pin) && /Check that/.test(added.stderr));
  await until(async () => /main .* down .* refused the login/.test((await uplink('list')).stdout));
  await bridge.cli(['allow', 'nas', '-'], { input: (await uplink('key')).stdout });
  await daemon.logged(/The link to a bridge is up/);
  t.match(JSON.parse((await uplink('list', '--json')).stdout), { uplinks: [{ name: 'main', state: 'up' }] });
});

t.test("a client's key logs in as the user that it was allowed for", async (t) => {
  await daemon.http('PUT', '/api/users/', { body: { username: 'reader', access_level: 'audit' } });
  const [{ stdout: pin }, allowed] = await Promise.all([
    uplink('pin'),
    uplink('allow', 'alice', forServer, '--user', 'reader'),
    bridge.allow('alice', alice.bridgeKey),
  ]);
  t.match(allowed.stdout, /logs in as reader/);
  const settings = { BRIDGE: bridge.url, BRIDGE_PIN: bridge.pin, IDENTITY: identityFile, PIN: pin };
  const [listed, run, taken] = await Promise.all([
    runCli(['uplink', 'clients'], { settings }),
    runCli(['run', '--', 'true'], { settings }),
    uplink('allow', 'alice', forBridge),
  ]);
  t.match(listed, { exitCode: 0, stdout: /^alice +reader /m });
  t.match(run, { exitCode: 125, stderr: /admin/ });
  t.match(taken, refused(/Another key has the name alice/));

  t.match(await uplink('revoke', 'alice'), { exitCode: 0 });
  t.match(await uplink('revoke', 'alice'), refused(/No registered key/));
});

t.test('a removed uplink leaves the bridge', async (t) => {
  t.match(await uplink('remove', 'main'), { stdout: 'Removed main' });
  t.ok(await until(() => bridge.log.some(({ msg, allowed }) => msg === 'A peer left' && allowed === 'nas')));
  t.match(await uplink('remove'), { exitCode: 2 });
});
