import type { Socket } from 'node:net';
import { type Order, receiveMessages, type Report, type RunOrder, sendMessages } from '../protocol.js';
import { Execution } from './execution.js';
import { PipePool } from './pipes.js';
import { listRecords, removeRecord } from './record.js';

const REPORT_INTERVAL_MS = 10;
/** While this many jobs wait to start, the daemon need not send more, and fewer reports mean fewer commits. */
const BACKLOG = 8;
const BACKLOG_REPORT_INTERVAL_MS = 250;
/** After each fork the runner pays again for every page that it writes, so work of one sort is done together. */
const STARTS_PER_TURN = 8;
const FIRST_CONNECTION_MS = 10_000;
const SAVE_RETRY_MS = 1000;

/** Carries out the daemon's orders, and holds each job's result until the daemon has stored it. */
export class Runner {
  readonly #idleMs: number;
  readonly #jobs = new Map<string, Execution>();
  readonly #unreported = new Set<Execution>();
  readonly #unstarted: Execution[] = [];
  readonly #pipes = new PipePool();
  #daemon?: Socket;
  #reportedAt = 0;
  #reportTimer?: NodeJS.Timeout;
  #exitTimer?: NodeJS.Timeout;

  constructor(idleMs: number) {
    this.#idleMs = idleMs;
    this.#exitAfter(FIRST_CONNECTION_MS);
  }

  serve(socket: Socket): void {
    this.#daemon?.destroy();
    this.#daemon = socket;
    receiveMessages<Order>(socket, (order) => this.#handle(order));
    socket.on('close', () => {
      if (this.#daemon !== socket) return;
      this.#daemon = undefined;
      this.#exitAfter(0);
    });
  }

  #handle(order: Order): void {
    if (order.type === 'run') this.#admit(order);
    else if (order.type === 'kill') this.#jobs.get(order.key)?.kill(order.graceMs);
    else if (order.type === 'forget') this.#forget(order.key);
    else this.#forgetAllBut(new Set(order.keys));
    this.#exitAfter(this.#idleMs);
  }

  #admit(order: RunOrder): void {
    const known = this.#jobs.get(order.key);
    if (known !== undefined) return this.#changed(known);
    const job: Execution = new Execution(order, this.#pipes, () => this.#changed(job));
    this.#jobs.set(order.key, job);
    if (this.#unstarted.push(job) === 1) setImmediate(() => this.#startSome());
  }

  /** Starting a command blocks, so output, exits and kills get their turn in between. */
  #startSome(): void {
    for (const job of this.#unstarted.splice(0, STARTS_PER_TURN)) void job.run();
    if (this.#unstarted.length > 0) setImmediate(() => this.#startSome());
  }

  #forget(key: string): void {
    if (this.#jobs.get(key)?.hasEnded === false) return;
    this.#jobs.delete(key);
    removeRecord(key);
  }

  #forgetAllBut(wanted: ReadonlySet<string>): void {
    for (const key of [...this.#jobs.keys(), ...listRecords()]) if (!wanted.has(key)) this.#forget(key);
  }

  #changed(job: Execution): void {
    if (job.hasEnded) this.#exitAfter(this.#daemon === undefined ? 0 : this.#idleMs);
    this.#unreported.add(job);
    this.#reportTimer ??= setTimeout(() => this.#report(), REPORT_INTERVAL_MS);
  }

  #report(): void {
    const mayWait = performance.now() - this.#reportedAt < BACKLOG_REPORT_INTERVAL_MS;
    if (mayWait && this.#unstarted.length > BACKLOG) return void this.#reportTimer?.refresh();
    const reports: Report[] = [...this.#unreported].map((changed) => changed.report());
    this.#unreported.clear();
    this.#reportTimer = undefined;
    this.#reportedAt = performance.now();
    if (this.#daemon !== undefined) sendMessages(this.#daemon, reports);
  }

  #exitAfter(delayMs: number): void {
    clearTimeout(this.#exitTimer);
    this.#exitTimer = setTimeout(() => {
      const jobs = [...this.#jobs.values()];
      if (jobs.some((job) => !job.hasEnded)) return;
      // Not by closing the server, which would unlink a socket that may be our successor's by now.
      if (jobs.every((job) => job.saveResult())) process.exit(0);
      this.#exitAfter(SAVE_RETRY_MS);
    }, delayMs);
  }
}
