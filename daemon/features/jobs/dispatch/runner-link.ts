import type { Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { errorMessage } from '../../../common/errors.js';
import { childEnvironment } from '../../../platform/host/programs.js';
import type { Identity } from '../identity.js';
import { type Order, receiveMessages, type Report, sendMessages } from '../protocol.js';
import type { ActiveJob, ActiveJobs } from './active-jobs.js';
import { reachRunner } from './runner-process.js';

const RETRY_MS = 1000;

export interface RunnerSettings {
  readonly JOB_KILL_SECONDS: number;
  readonly JOB_LOG_SIZE: number;
  readonly RUNNER_IDLE_SECONDS: number;
}

export interface LinkDeps {
  readonly identity: Identity;
  readonly activeJobs: ActiveJobs;
  readonly settings: RunnerSettings;
  readonly log: Logger;
  readonly onReport: (report: Report) => void;
}

/** The daemon's connection to the runner. No order needs to arrive: each new connection begins with all that stand. */
export class RunnerLink {
  readonly #deps: LinkDeps;
  #socket?: Socket;
  #isConnecting = false;
  #isClosed = false;

  constructor(deps: LinkDeps) {
    this.#deps = deps;
  }

  /** Has the runner start up, if there is work for it. */
  open(): void {
    if (this.#socket !== undefined || this.#isConnecting) return;
    this.#isConnecting = true;
    void this.#connect();
  }

  close(): void {
    this.#isClosed = true;
    this.#socket?.end();
  }

  run(active: ActiveJob): void {
    this.#send(this.#ordersFor(active));
    this.open();
  }

  /** False if the order has to wait for a connection. */
  kill(active: ActiveJob): boolean {
    return this.#send([this.#killOrder(active)]);
  }

  forget({ key }: ActiveJob): void {
    this.#send([{ type: 'forget', key }]);
  }

  #send(orders: readonly Order[]): boolean {
    const socket = this.#socket;
    if (socket === undefined || this.#isClosed) return false;
    socket.cork();
    sendMessages(socket, orders);
    process.nextTick(() => socket.uncork());
    return true;
  }

  #killOrder({ key }: ActiveJob): Order {
    return { type: 'kill', key, graceMs: this.#deps.settings.JOB_KILL_SECONDS * 1000 };
  }

  #ordersFor(active: ActiveJob): Order[] {
    const { job, environment, bootId, spoolId } = active.stored;
    const { identity, settings } = this.#deps;
    if (spoolId !== identity.spoolId) return [];
    const run: Order = {
      type: 'run',
      key: active.key,
      commands: job.commands,
      environment: { ...childEnvironment(), LANG: process.env.LANG ?? 'C.UTF-8', ...environment },
      maxLogBytes: settings.JOB_LOG_SIZE,
      sameBoot: bootId === identity.bootId,
    };
    return (job.killedBy ?? active.killedBy) === undefined ? [run] : [run, this.#killOrder(active)];
  }

  async #connect(): Promise<void> {
    const { identity, activeJobs, settings, log } = this.#deps;
    for (let attempt = 0; activeJobs.size > 0 && !this.#isClosed && this.#socket === undefined; attempt++) {
      try {
        this.#adopt(await reachRunner(identity.spool, settings.RUNNER_IDLE_SECONDS * 1000));
      } catch (error) {
        if (attempt === 0) log.error(`The job runner did not start, so jobs wait: ${errorMessage(error)}`);
        await sleep(RETRY_MS, undefined, { ref: false });
      }
    }
    this.#isConnecting = false;
  }

  #adopt(socket: Socket): void {
    if (this.#isClosed || socket.destroyed) return void socket.destroy();
    this.#socket = socket;
    receiveMessages(socket, this.#deps.onReport);
    socket.on('close', () => {
      this.#socket = undefined;
      const lost = this.#deps.activeJobs.running().some(({ report }) => report !== undefined && !report.end);
      if (lost && !this.#isClosed) this.#deps.log.error('The job runner has died; its jobs are interrupted');
      this.open();
    });
    const running = this.#deps.activeJobs.running();
    const keys = running.map(({ key }) => key);
    this.#send([{ type: 'forgetAllBut', keys }, ...running.flatMap((active) => this.#ordersFor(active))]);
  }
}
