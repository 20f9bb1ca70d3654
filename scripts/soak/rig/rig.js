import { createPublicKey } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createBridgeDialer, createClient, TUNNEL_LOGIN } from '../../../dist/clients/library/index.js';
import { makeIdentity, TestBridge } from '../../../test/support/bridge.js';
import { TestDaemon } from '../../../test/support/daemon.js';
import { listProcesses, signal } from '../../../test/support/processes.js';
import { registerKey } from '../../../test/support/tunnel.js';
import { Disk } from './disk.js';
import { Link } from './link.js';

/** A daemon and a bridge, with a proxy on every link between them and their clients. */
export class Rig {
  disk = new Disk();
  bridge = new TestBridge();
  #identity;
  #serverPin;
  #findings;
  #runnerDeaths = [];

  static async start(engine, findings) {
    const rig = new Rig();
    const settings = { STATE_DIR: join(rig.disk.folder, 'state'), RUNNER_IDLE_SECONDS: 2 };
    rig.#findings = findings;
    rig.daemon = new TestDaemon({ engine, settings });
    rig.bridge.settings.ENGINE = engine;
    writeFileSync(rig.daemon.settings.LP_LOG, '');
    // Below the range from which the kernel picks, so that nothing takes them while their owners are dead.
    rig.daemon.settings.PORT = 12150;
    rig.bridge.settings.PORT = 12149;
    [rig.#identity] = await Promise.all([makeIdentity(), rig.startDaemon(), rig.bridge.start()]);
    rig.links = {
      direct: await Link.to(rig.daemon.url),
      readers: await Link.to(rig.daemon.url),
      bridged: await Link.to(rig.bridge.url),
      uplink: await Link.to(rig.bridge.url),
    };
    await rig.#joinBridge();
    return rig;
  }

  /** A client of the library, over the link of that name. */
  connect(route) {
    const { address } = this.links[route];
    if (route !== 'bridged')
      return createClient({ url: address, pin: this.daemon.pin, key: this.daemon.key });
    const ends = { bridge: address, bridgePin: this.bridge.pin, serverPin: this.#serverPin };
    const dialer = createBridgeDialer({ ...ends, identity: this.#identity });
    return createClient({ dialer, ...TUNNEL_LOGIN });
  }

  /** Lists of pids by role. The namespace holds no process but the campaign's. */
  pids(processes = listProcesses()) {
    const where = (matches) => processes.filter(matches).map(({ pid }) => pid);
    const postmaster = where(
      ({ pid, command }) => pid === this.daemon.postgresPid && /postgres/.test(command),
    );
    const starters = [1, this.daemon.pid];
    return {
      daemon: [this.daemon.pid],
      bridge: [this.bridge.process.pid],
      runner: where(({ parent, command }) => starters.includes(parent) && command.includes('runner/main.js')),
      postmaster,
      postgresChildren: where(({ parent }) => postmaster.includes(parent)),
    };
  }

  kill(pids) {
    for (const pid of pids) signal(pid, 'SIGKILL');
  }

  killRunner() {
    const from = Date.now();
    this.kill(this.pids().runner);
    this.#runnerDeaths.push([from, Date.now()]);
  }

  lostRunnerBetween(start, end) {
    return this.#runnerDeaths.some(([from, to]) => from <= end && start <= to);
  }

  async startDaemon() {
    await this.daemon.start();
    const { process: child } = this.daemon;
    child.on('exit', (code) => {
      const lastWords = `${JSON.stringify(this.daemon.log.slice(-2))} ${this.daemon.stderr}`;
      this.#findings.expect(
        child.killed,
        'recovery',
        `The daemon ended by itself with ${code}: ${lastWords}`,
      );
    });
  }

  killDaemon() {
    return this.daemon.kill('SIGKILL');
  }

  async stop() {
    const codes = await Promise.all([this.daemon.stop(), this.bridge.kill('SIGTERM')]);
    this.#findings.expect(codes.join() === '0,0', 'recovery', `The daemon and bridge stopped with ${codes}`);
  }

  async #joinBridge() {
    const admin = this.connect('direct');
    const { bridge_key: key, pin } = await admin.call('sysadm/uplink', { action: 'key' });
    this.#serverPin = pin;
    await this.bridge.allow('server', createPublicKey(key));
    await this.bridge.allow('client', this.#identity.bridgeKey);
    await registerKey(admin, this.#identity.tunnelPublicKey);
    const uplink = { name: 'soak', url: this.links.uplink.address, pin: this.bridge.pin };
    await admin.call('sysadm/uplink', { action: 'add', ...uplink });
    admin.close();
  }
}
