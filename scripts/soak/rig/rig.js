import { createPublicKey } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createBridgeDialer, createClient, TUNNEL_LOGIN } from '../../../dist/clients/library/index.js';
import { makeIdentity, TestBridge } from '../../../test/support/bridge.js';
import { TestDaemon } from '../../../test/support/daemon.js';
import { listProcesses, signal } from '../../../test/support/processes.js';
import { registerKey } from '../../../test/support/tunnel.js';
import { until } from '../../../test/support/wait.js';
import { makeWrongClock } from '../../../test/support/wrong-clock.js';
import { POLL_SECONDS } from '../checks/alarms.js';
import { Disk } from './disk.js';
import { Link } from './link.js';
import { Pool } from './pool.js';

const JUMP_DAYS = 400;
const JUMP_MS = JUMP_DAYS * 86_400_000;

class TimedDaemon extends TestDaemon {
  /** On the monotonic clock. */
  startTimes = [];

  start() {
    this.startTimes.push(performance.now());
    return super.start();
  }
}

/** A daemon with a pool, and a bridge, with a proxy on every link between them and their clients. */
export class Rig {
  disk = new Disk();
  bridge = new TestBridge();
  #clock;
  #identity;
  #serverPin;
  #findings;
  #runnerDeaths = [];

  static async start({ engine, hasWrongClock }, findings) {
    const rig = new Rig();
    rig.pool = await Pool.start();
    rig.#clock = hasWrongClock ? await makeWrongClock() : undefined;
    const settings = {
      STATE_DIR: join(rig.disk.folder, 'state'),
      RUNNER_IDLE_SECONDS: 2,
      STATE_POLL_SECONDS: POLL_SECONDS,
      // The pool flaps on purpose, and each change must be told.
      ALERT_HOLD_DOWN_SECONDS: 0,
      ...rig.#clock?.settings,
    };
    rig.#findings = findings;
    rig.daemon = new TimedDaemon({ engine, settings, env: rig.#clock?.env, wrap: rig.pool.zfs.wrap });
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
    await rig.#addChannel();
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
      zfs: where(({ command }) => command.includes('zfs-fuse')),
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

  untilListening() {
    const answers = () => this.daemon.http('GET', '/', { key: null }).catch(() => false);
    return until(answers, 'the daemon to listen', this.#findings.patienceMs);
  }

  /** Sets the clock of the daemon and PostgreSQL ahead for a `direction` of 1, and back for -1. */
  async whileClockIsOff(direction, wait) {
    this.#clock.set(direction * JUMP_DAYS);
    await wait();
    this.#clock.set(0);
  }

  /** Of a time that may have been read from a clock that was off. */
  trueTime(time) {
    return time - Math.round((time - Date.now()) / JUMP_MS) * JUMP_MS;
  }

  killDaemon() {
    return this.daemon.kill('SIGKILL');
  }

  async stop() {
    const codes = await Promise.all([this.daemon.stop(), this.bridge.kill('SIGTERM')]);
    this.#findings.expect(codes.join() === '0,0', 'recovery', `The daemon and bridge stopped with ${codes}`);
    await this.pool.stop();
  }

  async #addChannel() {
    const admin = this.connect('direct');
    await admin.api('PUT', '/api/options/notify_channels/', { name: 'soak', url: this.pool.receiver.url });
    admin.close();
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
