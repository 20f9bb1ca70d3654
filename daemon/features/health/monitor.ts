import { hostname } from 'node:os';
import type { Logger } from 'pino';
import { errorMessage } from '../../common/errors.js';
import { type FileSystemsState, readFileSystems } from './file-systems.js';
import type { PoolMemory } from './pools/memory.js';
import { PoolReader } from './pools/reader.js';
import { hostPriority } from './priority.js';
import { Probe } from './probe.js';
import { readHostname, readLoad, readUptimeSeconds, readUsage, roughUsage, type Usage } from './resources.js';
import { slowPeriodMs } from './schedule.js';
import type { SystemState, SystemStateSource } from './types.js';

interface Survey extends FileSystemsState {
  /** On the monotonic clock. */
  readonly takenAtMs: number;
}

export interface MonitorOptions {
  readonly settings: { readonly STATE_POLL_SECONDS: number; readonly ZPOOL_TIMEOUT_SECONDS: number };
  /** The last reading before this start, which tells a host that has lost its ZFS from one that never had any. */
  readonly earlier: SystemState | undefined;
  readonly memory: PoolMemory;
  readonly log: Logger;
}

/** Reads the host, one reading at a time, and hands each reading to its listeners. */
export class SystemMonitor implements SystemStateSource {
  readonly #options: MonitorOptions;
  readonly #listeners: ((state: SystemState) => void)[] = [];
  readonly #pools: PoolReader;
  readonly #survey: Probe<Survey>;
  #name = { takenAtMs: -Infinity, kernelName: '', text: '' };
  #usage: { readonly takenAtMs: number; readonly figures: Usage } | undefined;
  #latest: SystemState | undefined;
  #running: Promise<unknown> = Promise.resolve();
  #queued: Promise<SystemState> | undefined;
  #isStopped = false;

  constructor(options: MonitorOptions) {
    this.#options = options;
    const poll = (): void => void this.poll();
    this.#pools = new PoolReader(options.settings, options.memory, options.earlier?.pools ?? [], poll);
    options.memory.onLearned(poll);
    // A dead NFS mount may never answer, so even the first survey has something to fall back on.
    const fallback = {
      takenAtMs: -Infinity,
      file_systems: [],
      file_systems_error: 'df has not answered yet',
    };
    this.#survey = new Probe<Survey>((last) => this.#takeSurvey(last ?? fallback), poll, fallback);
  }

  current(): SystemState | undefined {
    return this.#latest;
  }

  refresh(): Promise<SystemState> {
    this.#pools.expire();
    return this.#readNext();
  }

  onReading(listener: (state: SystemState) => void): void {
    this.#listeners.push(listener);
  }

  /** Never rejects. */
  async poll(): Promise<void> {
    if (this.#isStopped) return;
    await this.#readNext().catch((error: unknown) =>
      this.#options.log.error({ err: error }, 'Cannot read the system state'),
    );
  }

  /** A reading that is under way reaches no listener after this. */
  stop(): void {
    this.#isStopped = true;
  }

  /** Callers who come during a reading share the next one. */
  #readNext(): Promise<SystemState> {
    if (this.#queued) return this.#queued;
    this.#queued = this.#running.then(() => {
      this.#queued = undefined;
      return this.#read();
    });
    this.#running = this.#queued.catch(() => undefined);
    return this.#queued;
  }

  async #read(): Promise<SystemState> {
    const [name, zfs, survey, usage, uptime] = await Promise.all([
      this.#readName(),
      this.#pools.read(),
      this.#survey.read(),
      this.#readUsage(),
      readUptimeSeconds(),
    ]);
    const state: SystemState = {
      read_at: Date.now() / 1000,
      hostname: name,
      priority: hostPriority(zfs),
      ...zfs,
      file_systems: survey.file_systems,
      file_systems_error: survey.file_systems_error,
      load: readLoad(),
      ...usage,
      uptime_seconds: uptime,
    };
    this.#latest = state;
    if (!this.#isStopped) for (const listener of this.#listeners) listener(state);
    return state;
  }

  /** The program and the kernel agree, so a change in the kernel's name says when to ask. */
  async #readName(): Promise<string> {
    const kernelName = hostname();
    if (kernelName !== this.#name.kernelName || this.#isDue(this.#name.takenAtMs))
      this.#name = { takenAtMs: performance.now(), kernelName, text: await readHostname() };
    return this.#name.text;
  }

  /** The share of CPU is the mean since the last call, so a longer gap misses nothing. */
  async #readUsage(): Promise<Usage> {
    if (this.#usage !== undefined && !this.#isDue(this.#usage.takenAtMs)) return this.#usage.figures;
    const takenAtMs = performance.now();
    // The pools must be watched whatever becomes of these figures.
    const figures = await readUsage().catch((error: unknown) => {
      this.#options.log.warn(`Cannot read the use of CPU and memory: ${errorMessage(error)}`);
      return roughUsage();
    });
    this.#usage = { takenAtMs, figures };
    return figures;
  }

  async #takeSurvey(last: Survey): Promise<Survey> {
    if (!this.#isDue(last.takenAtMs)) return last;
    const takenAtMs = performance.now();
    return { takenAtMs, ...(await readFileSystems(last.file_systems)) };
  }

  #isDue(takenAtMs: number): boolean {
    return performance.now() - takenAtMs >= slowPeriodMs(this.#options.settings);
  }
}
