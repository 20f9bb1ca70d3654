import { uptime } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorMessage } from '../../../common/errors.js';
import { folderId } from '../../../platform/host/process-identity.js';
import type { Ending, Report, RunOrder } from '../protocol.js';
import { logPath } from '../spool.js';
import { DEFAULT_RETRY_DELAY_SECONDS, MAX_RETRY_DELAY_SECONDS, type Step } from '../types.js';
import { Cgroup } from './cgroup.js';
import { startCommand } from './command.js';
import { endProcesses } from './end-processes.js';
import { CANNOT_RUN } from './exit.js';
import { LogWriter } from './log-writer.js';
import type { Pipe, PipePool } from './pipes.js';
import { appendRecord, createRecord } from './record.js';
import { recover } from './recover.js';

let spool: string | undefined;

/** One job in the runner, from its order to its result. */
export class Execution {
  readonly #order: RunOrder;
  readonly #pipes: PipePool;
  readonly #changed: () => void;
  readonly #log: LogWriter;
  readonly #steps: Step[] = [];
  #cgroup?: Cgroup;
  #pid?: number;
  /** In seconds since boot. */
  #startedAt?: number;
  #retries = 0;
  #backOff?: AbortController;
  /** `allEnded` resolves once its processes have been ended. */
  #stop?: { readonly how: Ending; readonly allEnded: Promise<boolean> };
  #result?: Report;
  #isSaved = false;

  constructor(order: RunOrder, pipes: PipePool, changed: () => void) {
    this.#order = order;
    this.#pipes = pipes;
    this.#changed = changed;
    this.#log = new LogWriter(logPath('.', order.key), order.maxLogBytes);
  }

  get hasEnded(): boolean {
    return this.#result !== undefined;
  }

  report(): Report {
    return this.#result ?? { key: this.#order.key, steps: this.#steps, logSize: this.#log.size };
  }

  async run(): Promise<void> {
    try {
      const mayStart = createRecord(this.#order.key) && this.#order.sameBoot;
      this.#result = mayStart ? this.#ended(await this.#runCommands()) : await recover(this.#order);
    } catch (error) {
      this.#result = this.#giveUp(errorMessage(error));
    }
    this.#log.close();
    this.saveResult();
    this.#changed();
  }

  kill(graceMs: number, how: Ending = 'killed'): void {
    if (this.#stop !== undefined || this.hasEnded) return;
    const [{ key }, since] = [this.#order, this.#startedAt];
    const allEnded =
      since === undefined
        ? Promise.resolve(true)
        : endProcesses({ key, since, group: this.#pid, cgroup: this.#cgroup }, graceMs);
    this.#stop = { how, allEnded };
    this.#backOff?.abort();
  }

  /** False while the result exists only in this process. */
  saveResult(): boolean {
    return (this.#isSaved ||= appendRecord(this.report()));
  }

  async #runCommands(): Promise<Ending> {
    const { key, commands, options, graceMs, useCgroup, cannotStart } = this.#order;
    if (cannotStart !== undefined) throw new Error(cannotStart);
    const pipe = await this.#pipes.take();
    pipe.receive = (bytes) => this.#write(bytes);
    this.#cgroup = useCgroup ? Cgroup.open(key) : undefined;
    const timer =
      options.timeout && setTimeout(() => this.kill(graceMs, 'timed_out'), options.timeout * 1000);
    try {
      for (const command of commands) {
        if (this.#stop !== undefined || (await this.#runCommand(command, pipe)) !== 0) break;
      }
      return this.#stop?.how ?? 'exited';
    } finally {
      clearTimeout(timer);
      this.#cgroup?.remove();
      this.#pipes.giveBack(pipe);
    }
  }

  async #runCommand(command: string, pipe: Pipe): Promise<number> {
    const logStart = this.#log.size;
    const index = this.#steps.push({ logStart }) - 1;
    // The daemon has announced the first command itself.
    if (index > 0) this.#changed();

    const retriesBefore = this.#retries;
    let code = await this.#attempt(command, pipe);
    while (code !== 0 && (await this.#waitForRetry(code))) code = await this.#attempt(command, pipe);
    const allEnded = await this.#stop?.allEnded;
    if (this.#stop !== undefined) pipe.drain();

    const [dropped, retries] = [this.#log.endCommand(), this.#retries - retriesBefore];
    this.#steps[index] = {
      logStart,
      logEnd: this.#log.size,
      exitCode: code,
      ...(dropped > 0 && { dropped }),
      ...(retries > 0 && { retries }),
      ...(allEnded && { allEnded }),
    };
    return code;
  }

  async #attempt(command: string, pipe: Pipe): Promise<number> {
    const startedAt = uptime();
    this.#startedAt ??= startedAt;
    const start = (): ReturnType<typeof startCommand> => startCommand(command, this.#order, pipe.writeEnd);
    const { pid, exit } = this.#cgroup?.within(start) ?? start();
    if (pid !== undefined)
      appendRecord({
        ...this.report(),
        leader: { pid, uptime: startedAt, spool: (spool ??= folderId('.')) },
      });
    this.#pid = pid;

    const { code, failure } = await exit;
    this.#pid = undefined;
    pipe.drain();
    if (failure !== undefined) this.#write(Buffer.from(`${failure}\n`));
    return code;
  }

  /** False if the failure stands. */
  async #waitForRetry(code: number): Promise<boolean> {
    const { retries = 0, retry_delay: firstDelay = DEFAULT_RETRY_DELAY_SECONDS } = this.#order.options;
    if (this.#stop !== undefined || this.#retries >= retries) return false;
    const delay = Math.min(firstDelay * 2 ** this.#retries, MAX_RETRY_DELAY_SECONDS);
    this.#write(Buffer.from(`[Exit code ${code}. Retry ${this.#retries + 1} of ${retries} in ${delay} s]\n`));
    this.#backOff = new AbortController();
    await sleep(delay * 1000, undefined, { signal: this.#backOff.signal }).catch(() => {});
    if (this.#stop !== undefined) return false;
    this.#retries++;
    return true;
  }

  #write(bytes: Buffer): void {
    const before = this.#log.size;
    this.#log.write(bytes);
    if (this.#log.size > before) this.#changed();
  }

  #ended(how: Ending): Report {
    return { ...this.report(), end: { how, at: Date.now() } };
  }

  /** Without a record nothing would keep the job from running twice, and without a pipe it has nowhere to write. */
  #giveUp(trouble: string): Report {
    if (this.#steps.length > 0 || !this.#order.sameBoot) return { ...this.#ended('interrupted'), trouble };
    this.#log.write(Buffer.from(`The job could not start: ${trouble}\n`));
    this.#steps.push({ logStart: 0, logEnd: this.#log.size, exitCode: CANNOT_RUN });
    return { ...this.#ended('exited'), trouble };
  }
}
