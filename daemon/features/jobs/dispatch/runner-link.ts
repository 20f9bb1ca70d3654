import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { errorMessage } from '../../../common/errors.js';
import { type Order, receiveMessages, type Report, RUNNER_VERSION, sendMessages } from '../protocol.js';
import type { ActiveJob, ActiveJobs } from './active-jobs.js';
import { type OrderDeps, runOrder } from './run-order.js';
import { connectToRunner, reachRunner } from './runner-process.js';

const RETRY_MS = 1000;

export type RunnerSettings = OrderDeps['settings'] & { readonly RUNNER_IDLE_SECONDS: number };

export interface LinkDeps extends OrderDeps {
  readonly activeJobs: ActiveJobs;
  readonly settings: RunnerSettings;
  readonly log: Logger;
  readonly onReport: (report: Report) => void;
}

/**
 * The daemon's connections to runners. No order needs to arrive: each new connection begins with all that stand.
 * After an upgrade, the older runner keeps the jobs that it has and gets no other, since it would drop their options.
 */
export class RunnerLink {
  readonly #deps: LinkDeps;
  /** By the runner's version. */
  readonly #sockets = new Map<number, Socket>();
  /** The older versions that have no runner. Today's reads their records. */
  readonly #gone = new Set<number>();
  #isConnecting = false;
  #isClosed = false;

  constructor(deps: LinkDeps) {
    this.#deps = deps;
  }

  /** Has the runner start up, if there is work for it. */
  open(): void {
    if (this.#isConnecting) return;
    this.#isConnecting = true;
    void this.#connect();
  }

  close(): void {
    this.#isClosed = true;
    for (const socket of this.#sockets.values()) socket.end();
  }

  run(active: ActiveJob): void {
    if (!this.#send(RUNNER_VERSION, this.#ordersFor(active))) this.open();
  }

  /** False if the order has to wait for a connection. */
  kill(active: ActiveJob): boolean {
    return this.#send(this.#versionOf(active), [this.#killOrder(active)]);
  }

  forget(active: ActiveJob): void {
    const version = this.#versionOf(active);
    this.#send(version, [{ type: 'forget', key: active.key }]);
    if (version !== RUNNER_VERSION && this.#jobsOf(version).length === 0) this.#sockets.get(version)?.end();
  }

  #versionOf({ stored: { runnerVersion } }: ActiveJob): number {
    return this.#gone.has(runnerVersion) ? RUNNER_VERSION : runnerVersion;
  }

  #jobsOf(version: number): ActiveJob[] {
    return this.#deps.activeJobs.running().filter((active) => this.#versionOf(active) === version);
  }

  #send(version: number, orders: readonly Order[]): boolean {
    const socket = this.#sockets.get(version);
    if (socket === undefined || socket.writableEnded) return false;
    socket.cork();
    sendMessages(socket, orders);
    process.nextTick(() => socket.uncork());
    return true;
  }

  #killOrder({ key }: ActiveJob): Order {
    return { type: 'kill', key, graceMs: this.#deps.settings.JOB_KILL_SECONDS * 1000 };
  }

  #ordersFor(active: ActiveJob): Order[] {
    if (active.stored.spoolId !== this.#deps.identity.spoolId) return [];
    const run = runOrder(active, this.#deps);
    return (active.stored.job.killedBy ?? active.killedBy) === undefined
      ? [run]
      : [run, this.#killOrder(active)];
  }

  #missingVersion(): number | undefined {
    const { activeJobs } = this.#deps;
    const wanted = activeJobs.running().map((active) => this.#versionOf(active));
    if (activeJobs.size > 0) wanted.push(RUNNER_VERSION);
    return this.#isClosed ? undefined : wanted.find((version) => !this.#sockets.has(version));
  }

  async #connect(): Promise<void> {
    const { identity, settings, log } = this.#deps;
    for (let failures = 0, version; (version = this.#missingVersion()) !== undefined;) {
      try {
        const socket = await (version === RUNNER_VERSION
          ? reachRunner(identity.spool, settings.RUNNER_IDLE_SECONDS * 1000)
          : connectToRunner(identity.spool, version));
        if (socket === undefined) this.#takeOver(version);
        else this.#adopt(version, socket);
      } catch (error) {
        if (failures++ === 0) log.error(`The job runner did not start, so jobs wait: ${errorMessage(error)}`);
        await sleep(RETRY_MS, undefined, { ref: false });
      }
    }
    this.#isConnecting = false;
  }

  #takeOver(version: number): void {
    const orders = this.#jobsOf(version).flatMap((active) => this.#ordersFor(active));
    this.#gone.add(version);
    this.#send(RUNNER_VERSION, orders);
  }

  #adopt(version: number, socket: Socket): void {
    if (this.#isClosed || socket.destroyed) return void socket.destroy();
    this.#sockets.set(version, socket);
    receiveMessages(socket, this.#deps.onReport);
    socket.on('close', () => {
      this.#sockets.delete(version);
      const lost = this.#jobsOf(version).some(({ report }) => report !== undefined && !report.end);
      if (lost && !this.#isClosed) this.#deps.log.error('The job runner has died; its jobs are interrupted');
      this.open();
    });
    // The runners share their records, so only the one that starts new jobs may sweep them.
    const keys = this.#deps.activeJobs.running().map(({ key }) => key);
    if (version === RUNNER_VERSION) this.#send(version, [{ type: 'forgetAllBut', keys }]);
    this.#send(
      version,
      this.#jobsOf(version).flatMap((active) => this.#ordersFor(active)),
    );
  }
}
