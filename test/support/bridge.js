import { generateKeyPair } from 'node:crypto';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { publicKeyOf } from '../../dist/platform/net/public-key.js';
import { generateIdentity, parseIdentity } from '../../dist/platform/tunnel/identity.js';
import { keyFolderOf } from '../../dist/servers/relay/key-folder.js';
import { runCli } from './daemon.js';
import { scratchFolder } from './folders.js';
import { until } from './wait.js';

export async function makeKey() {
  return (await promisify(generateKeyPair)('rsa', { modulusLength: 2048 })).privateKey;
}

export async function makeIdentity() {
  return parseIdentity(await generateIdentity());
}

/** A real `deckhand bridge serve`, with a state directory and a port of its own. */
export class TestBridge {
  log = [];

  constructor(settings, wrap) {
    this.settings = { STATE_DIR: join(scratchFolder(), 'state'), ...settings };
    this.wrap = wrap;
  }

  /** Starts it, on the same port as before. */
  async start() {
    const seen = this.log.length;
    let ended;
    this.process = this.cli(['serve'], { timeout: 0, buffer: { stdout: false } });
    void this.process.then((result) => (ended = result));
    createInterface(this.process.stdout).on('line', (line) => this.log.push(JSON.parse(line)));
    const { urls, pin } = await until(() => {
      if (ended) throw new Error(`The bridge did not start: ${ended.stderr}`);
      return this.log.slice(seen).find(({ msg }) => msg === 'The bridge is ready');
    });
    this.settings.PORT = new URL(urls[0]).port;
    return Object.assign(this, { url: urls[0], pin });
  }

  async kill(signal = 'SIGKILL') {
    this.process.kill(signal);
    return (await this.process).exitCode;
  }

  cli(args, options) {
    return runCli(['bridge', ...args], { settings: this.settings, wrap: this.wrap, ...options });
  }

  /** Either half of the key will do. */
  allow(name, key) {
    return keyFolderOf(this.settings.STATE_DIR).allow(name, publicKeyOf(key));
  }
}

export function startBridge(t, settings, wrap = []) {
  const bridge = new TestBridge(settings, wrap);
  t.teardown(() => bridge.kill());
  return bridge.start();
}
