import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { publicKeyOf } from '../../../dist/platform/net/public-key.js';
import { BridgeLink } from '../../../dist/platform/tunnel/link/link.js';
import { cpuSeconds, pssBytes } from './usage.js';

const MAIN = join(import.meta.dirname, '../../../dist/main.js');
const DEADLINE_MS = 120_000;

/** A real `deckhand bridge serve` on loopback that allows these keys. */
export async function launchBridge(engine, keys) {
  const stateDir = mkdtempSync(join(tmpdir(), 'deckhand-bench-'));
  mkdirSync(join(stateDir, 'allowed'));
  keys.forEach((key, n) => writeFileSync(join(stateDir, 'allowed', `peer${n}.pem`), publicKeyOf(key).pem));
  const flags = ['--config', '/dev/null', '--state-dir', stateDir, '--port', '0', '--engine', engine];
  const child = spawn(process.execPath, [MAIN, 'bridge', 'serve', ...flags], {
    stdio: ['ignore', 'pipe', 'inherit'],
    env: { PATH: process.env.PATH },
  });
  const exited = once(child, 'exit').finally(() => rmSync(stateDir, { recursive: true }));
  const ready = await new Promise((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => line.includes('"urls"') && resolve(JSON.parse(line)));
    void exited.then(() => reject(new Error('The bridge did not start')));
  });
  return {
    url: ready.urls[0],
    pin: ready.pin,
    engine: ready.engine,
    cpuMs: () => 1000 * cpuSeconds([child.pid]),
    megabytes: () => Math.round(pssBytes([child.pid]) / 1e6),
    async stop() {
      child.kill();
      await exited;
    },
  };
}

/** Peers on one bridge, each with the link that daemons and clients use. */
export class Crowd {
  events = 0;
  /** The lengths of all peers' lists, added up. */
  listed = 0;
  #check = () => {};

  constructor(bridge) {
    this.bridge = bridge;
  }

  /** Resolves after the login. The peer lists no key until `show`. */
  async logIn(role, bridgeKey) {
    const leaving = new AbortController();
    const peer = { checksums: [], list: new Set(), onFrame() {} };
    const { url, pin } = this.bridge;
    const options = { url, pin, role, bridgeKey, signal: leaving.signal, checksums: () => peer.checksums };
    peer.link = await BridgeLink.connect(options);
    peer.link.listener = {
      onPeers: (list) => {
        this.events += 1;
        this.#setList(peer, list);
      },
      onFrame: (from, body) => peer.onFrame(from, body),
      onUndelivered() {},
    };
    void peer.link.closed.then(() => this.#setList(peer, new Set()));
    peer.leave = () => leaving.abort();
    peer.show = (checksums) => {
      peer.checksums = checksums;
      peer.link.announceKeys();
    };
    await peer.link.loggedIn;
    return peer;
  }

  /** Resolves when exactly this many servers and clients have been told of each other. */
  untilPairs(pairs) {
    return new Promise((resolve, reject) => {
      const giveUp = () => reject(new Error(`Expected ${pairs} pairs, and there are ${this.listed / 2}`));
      const timer = setTimeout(giveUp, DEADLINE_MS);
      this.#check = () => {
        if (this.listed !== 2 * pairs) return;
        clearTimeout(timer);
        resolve();
      };
      this.#check();
    });
  }

  #setList(peer, list) {
    this.listed += list.size - peer.list.size;
    peer.list = list;
    this.#check();
  }
}
