import { X509Certificate } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { publicKeyOf } from '../../platform/net/public-key.js';
import { generateIdentity, parseIdentity } from '../../platform/tunnel/identity.js';
import { BRIDGE_PORT } from '../../platform/tunnel/protocol.js';
import { type KeyFolder, keyFolderOf } from '../../servers/relay/key-folder.js';
import { SetupError } from '../../common/errors.js';
import { readTextIfPresent } from '../../common/files.js';
import type { LoadedSettings } from '../../platform/config/load.js';
import { defaultStateDir } from '../../platform/config/settings/store.js';
import { publicKeyPin } from '../../platform/net/pin.js';
import { type Command, type Invocation } from '../command.js';
import { readPublicKeyFile } from '../key-files.js';

const RELAY_SETTINGS = [
  'LISTEN',
  'PORT',
  'PORT_REST',
  'ENGINE',
  'TLS_CERT',
  'TLS_KEY',
  'BRIDGE_MAX_PEERS',
  'MAX_ANONYMOUS_SOCKETS',
  'LOGIN_TIMEOUT_SECONDS',
  'PING_SECONDS',
  'LOG',
  'LOG_LEVEL',
  'SYSLOG_SOCKET',
  'SUPERVISED',
] as const;

function bridgeSettings({ loadSettings }: Invocation): LoadedSettings {
  return loadSettings({
    configName: 'deckhand_bridge.conf',
    defaults: {
      PORT: String(BRIDGE_PORT),
      PORT_REST: 'off',
      STATE_DIR: defaultStateDir('deckhand-bridge'),
      PING_SECONDS: '10',
      MAX_ANONYMOUS_SOCKETS: '100',
    },
  });
}

function keyFolder(invocation: Invocation): KeyFolder {
  return keyFolderOf(bridgeSettings(invocation).settings.STATE_DIR);
}

async function serve(invocation: Invocation): Promise<number> {
  const [{ runService }, { startBridge }] = await Promise.all([
    import('../../platform/process/service.js'),
    import('../../servers/relay/serve.js'),
  ]);
  const loadSettings = (): LoadedSettings => bridgeSettings(invocation);
  return runService({ name: 'deckhand-bridge', loadSettings, start: startBridge });
}

async function allow(invocation: Invocation, name: string, file: string): Promise<void> {
  const key = await readPublicKeyFile(file);
  await keyFolder(invocation).allow(name, key);
  const { out } = invocation;
  out.result({ name, checksum: key.checksum }, () => out.line(`Allowed ${name} (${key.checksum})`));
}

async function revoke(invocation: Invocation, name: string): Promise<void> {
  await keyFolder(invocation).revoke(name);
  invocation.out.result({ revoked: name }, () => invocation.out.line(`Revoked ${name}`));
}

async function list(invocation: Invocation): Promise<void> {
  const { out } = invocation;
  const folder = keyFolder(invocation);
  const { keys, problems } = await folder.read();
  for (const problem of problems) out.note(problem);
  out.result({ keys: keys.map(({ name, checksum }) => ({ name, checksum })) }, () => {
    if (keys.length === 0) out.note(`No key is allowed in ${folder.path}`);
    else
      out.table(
        ['NAME', 'CHECKSUM'],
        keys.map(({ name, checksum }) => [name, checksum]),
      );
  });
}

function showPin(invocation: Invocation): void {
  const { TLS_CERT, STATE_DIR } = bridgeSettings(invocation).settings;
  const file = TLS_CERT || join(STATE_DIR, 'tls', 'cert.pem');
  const certificate = readTextIfPresent(file);
  if (certificate === undefined) throw new SetupError(`There is no ${file}. Has the bridge been started?`);
  const pin = publicKeyPin(new X509Certificate(certificate));
  invocation.out.result({ pin }, () => invocation.out.line(pin));
}

async function keygen({ out }: Invocation, path: string): Promise<void> {
  const stem = path.replace(/\.key$/, '');
  const files = { identity: path, bridge_key: `${stem}.bridge.pub`, server_key: `${stem}.server.pub` };
  const taken = Object.values(files).find((file) => existsSync(file));
  if (taken !== undefined) throw new SetupError(`${taken} already exists`);
  const text = await generateIdentity();
  const { bridgeKey, tunnelPublicKey } = parseIdentity(text);
  writeFileSync(files.identity, text, { flag: 'wx', mode: 0o600, flush: true });
  writeFileSync(files.bridge_key, publicKeyOf(bridgeKey).pem, { flag: 'wx' });
  writeFileSync(files.server_key, publicKeyOf(tunnelPublicKey).pem, { flag: 'wx' });
  out.result(files, () => {
    out.table(
      [],
      [
        [files.identity, 'Keep it secret, and give it to commands as --identity'],
        [files.bridge_key, 'For the bridge: deckhand bridge allow <name> <this file>'],
        [files.server_key, 'For each server: deckhand uplink allow <name> <this file>'],
      ],
    );
  });
}

export const command: Command = {
  summary: 'Run a relay between clients and servers behind NAT, and manage its keys',
  details: 'These commands read deckhand_bridge.conf.',
  subcommands: {
    serve: {
      summary: `Run the relay, on port ${BRIDGE_PORT} unless --port is given`,
      settings: RELAY_SETTINGS,
      run: serve,
    },
    allow: {
      summary: 'Let the public key of a server or client log in',
      details: 'The file - is standard input.',
      args: '<name> <file>',
      run: allow,
    },
    list: { summary: 'Show the allowed keys', run: list },
    revoke: { summary: 'Take a key back, and cut off whoever uses it', args: '<name>', run: revoke },
    pin: {
      summary: 'Show the pin by which peers know this bridge',
      settings: ['TLS_CERT', 'TLS_KEY'],
      run: showPin,
    },
    keygen: {
      summary: "Make a client's identity, and its two public key files",
      args: '<file>',
      run: keygen,
    },
  },
};
