import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { execa } from 'execa';
import { loadUws } from '../../dist/platform/net/uws/binding.js';
import { readAddress } from '../../dist/platform/process/address-file.js';
import { clusterSocket } from '../../dist/platform/store/cluster/layout.js';
import { connect } from '../../dist/platform/store/connect.js';
import { copyEmptyCluster } from './empty-cluster.js';
import { scratchFolder } from './folders.js';
import { httpRequest } from './http.js';
import { listProcesses, signal, withDescendants } from './processes.js';
import { TestSocket } from './socket.js';
import { until } from './wait.js';

export const MAIN = join(import.meta.dirname, '../../dist/main.js');

/** For `t.test(name, { skip }, …)` on each engine. */
export const ENGINES = [
  { engine: 'node', skip: false },
  { engine: 'uws', skip: loadUws().failure ?? false },
];

/** Keeps a daemon off this machine's config, ports, packages, disks and syslog. */
const SAFE_SETTINGS = {
  CONFIG: '/dev/null',
  PORT: 0,
  PORT_REST: 'off',
  PACKAGE_MANAGER: 'off',
  SERVICE_MANAGER: 'off',
  HOST_CONTROL: false,
  SYSLOG_ALERTS: false,
  WATCH_DISKS: false,
  BACKUP_FREQUENCY: 'manual',
};

function environment(settings, extra) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(DECKHAND_|NODE_OPTIONS$|_?TAP)/.test(name),
  );
  const own = Object.entries(settings).filter(([, value]) => value !== undefined);
  return {
    ...Object.fromEntries([...inherited, ...own.map(([key, value]) => [`DECKHAND_${key}`, String(value)])]),
    ...extra,
  };
}

/** Runs the `deckhand` command to its end, whatever its exit code. Other options are execa's. */
export function runCli(args, { settings, env, wrap = [], ...options } = {}) {
  const [program, ...rest] = [...wrap, process.execPath, MAIN, ...args];
  const childEnv = environment({ ...SAFE_SETTINGS, ...settings }, env);
  return execa(program, rest, {
    env: childEnv,
    extendEnv: false,
    reject: false,
    timeout: 120_000,
    ...options,
  });
}

/** A real daemon process, with a state directory and ports of its own. */
export class TestDaemon {
  /** Its log entries, over all its starts. */
  log = [];
  stderr = '';
  #sockets = [];
  #sql;

  /** `wrap` is a command prefix that execs, such as nsenter. `spawnOptions` can name a uid. */
  constructor({ settings, env, engine, wrap = [], args = [], main = MAIN, spawnOptions } = {}) {
    this.folder = scratchFolder();
    const paths = { STATE_DIR: join(this.folder, 'state'), LP_LOG: join(this.folder, 'lpreserver.log') };
    this.settings = { ...SAFE_SETTINGS, ...paths, ENGINE: engine, ...settings };
    this.stateDir = this.settings.STATE_DIR;
    Object.assign(this, { env, wrap, args, main, spawnOptions });
  }

  /** The admin key. */
  get key() {
    return readFileSync(join(this.stateDir, 'admin.key'), 'utf8').trim();
  }

  /** A connection to its database. */
  get sql() {
    return (this.#sql ??= connect(this.settings.DATABASE_URL ?? { path: clusterSocket(this.stateDir) }));
  }

  get postgresPid() {
    const file = join(this.stateDir, 'postgres/postmaster.pid');
    return existsSync(file) ? parseInt(readFileSync(file, 'utf8'), 10) : undefined;
  }

  get isRunning() {
    return this.process?.exitCode === null && this.process.signalCode === null;
  }

  /** Starts it, on the same port as before, with any settings changed. */
  async start(settings) {
    Object.assign(this.settings, settings);
    if (this.stateDir === join(this.folder, 'state') && !this.settings.DATABASE_URL)
      await copyEmptyCluster(this.stateDir);
    const [program, ...args] = [...this.wrap, process.execPath, this.main, 'serve', ...this.args];
    const stale = this.#address()?.pid;
    const env = environment(this.settings, this.env);
    this.process = spawn(program, args, { env, stdio: ['ignore', 'pipe', 'pipe'], ...this.spawnOptions });
    this.exited = once(this.process, 'exit');
    this.process.stderr.on('data', (chunk) => (this.stderr += chunk));
    createInterface(this.process.stdout).on('line', (line) => {
      if (process.env.SHOW_LOG) console.error(line);
      this.log.push(line.startsWith('{') ? JSON.parse(line) : { msg: line });
    });
    const address = await until(
      () => {
        if (!this.isRunning) throw new Error(`The daemon did not start: ${this.stderr}`);
        const current = this.#address();
        return current?.pid !== stale && current;
      },
      'the daemon to start',
      180_000,
    );
    Object.assign(this, {
      pid: this.process.pid,
      pin: address.pin,
      urls: address.urls,
      url: address.urls[0],
    });
    this.port = Number(new URL(this.url).port);
    if (this.settings.PORT === 0) this.settings.PORT = this.port;
    return this;
  }

  /** Signals the daemon alone, and resolves to its exit code. */
  async kill(name = 'SIGKILL') {
    this.process.kill(name);
    return (await this.exited)[0];
  }

  stop() {
    return this.kill('SIGTERM');
  }

  async restart(settings) {
    await this.stop();
    await this.start(settings);
  }

  /** Takes the private database away until the returned function is called. */
  async stopDatabase() {
    const [config, hidden] = ['postgresql.conf', 'hidden.conf'].map((name) =>
      join(this.stateDir, 'postgres', name),
    );
    const before = this.log.length;
    await rename(config, hidden);
    signal(this.postgresPid, 'SIGQUIT');
    await until(() => this.log.slice(before).some(({ msg }) => msg === 'The database is not available'));
    return async () => {
      await rename(hidden, config);
      await until(() => this.log.slice(before).some(({ msg }) => msg === 'The database is back'));
    };
  }

  /** A socket, logged in with the admin key unless told otherwise. Other options are those of `ws`. */
  async connect({ login = true, key, path = '/', ...options } = {}) {
    const socket = await TestSocket.open(this.url.replace('https', 'wss') + path, options);
    this.#sockets.push(socket);
    if (login) [socket.token] = await socket.call('rpc/auth_token', { token: key ?? this.key });
    return socket;
  }

  /** A request with the admin key, unless `key` is another or null. Resolves to `{ status, headers, body, text, bytes }`. */
  http(method, path, { key = this.key, ...options } = {}) {
    return httpRequest(this.url + path, { method, key, ...options });
  }

  /** Runs a `deckhand` command as on this daemon's host. */
  cli(args, { settings, ...options } = {}) {
    return runCli(args, {
      settings: { ...this.settings, ...settings },
      env: this.env,
      wrap: this.wrap,
      ...options,
    });
  }

  /** The first log entry, past or future, whose JSON matches. */
  logged(pattern) {
    return until(
      () => this.log.find((entry) => pattern.test(JSON.stringify(entry))),
      `a log entry like ${pattern}`,
    );
  }

  /** Stops the daemon and what outlives it: its runner, jobs and database, which all name its state directory. */
  async destroy() {
    await Promise.all([...this.#sockets.map((socket) => socket.close()), this.#sql?.end({ timeout: 0 })]);
    if (this.isRunning) await this.stop();
    const processes = listProcesses();
    const isOurs = ({ pid, command }) =>
      command.includes(this.stateDir) || (pid === this.postgresPid && /postgres/.test(command));
    const leftovers = processes.filter(isOurs);
    // SIGQUIT lets PostgreSQL give back its shared memory.
    for (const { pid, command } of leftovers) {
      if (/\bpostgres -D/.test(command)) signal(pid, 'SIGQUIT');
      else for (const member of withDescendants([pid], processes)) signal(member, 'SIGKILL');
    }
  }

  #address() {
    return existsSync(this.stateDir) ? readAddress(this.stateDir) : undefined;
  }
}

/** Starts a daemon that the test's teardown destroys. SHOW_LOG=1 prints its log. */
export function startDaemon(t, options) {
  const daemon = new TestDaemon(options);
  t.teardown(() => daemon.destroy());
  return daemon.start();
}
