import { uptime } from 'node:os';
import { errorMessage } from '../../../common/errors.js';
import type { Ending, Report, RunOrder } from '../protocol.js';
import { logPath } from '../spool.js';
import type { Step } from '../types.js';
import { CANNOT_RUN, startCommand } from './command.js';
import { LogWriter } from './log-writer.js';
import type { Pipe, PipePool } from './pipes.js';
import { endGroup } from './process-group.js';
import { appendRecord, createRecord } from './record.js';
import { recover } from './recover.js';

/** One job in the runner, from its order to its result. */
export class Execution {
  readonly #order: RunOrder;
  readonly #pipes: PipePool;
  readonly #changed: () => void;
  readonly #log: LogWriter;
  readonly #steps: Step[] = [];
  #pid?: number;
  #killing?: Promise<void>;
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

  kill(graceMs: number): void {
    this.#killing ??= this.#pid === undefined ? Promise.resolve() : endGroup(this.#pid, graceMs);
  }

  /** False while the result exists only in this process. */
  saveResult(): boolean {
    return (this.#isSaved ||= appendRecord(this.report()));
  }

  async #runCommands(): Promise<Ending> {
    const pipe = await this.#pipes.take();
    pipe.receive = (bytes) => {
      const before = this.#log.size;
      this.#log.write(bytes);
      if (this.#log.size > before) this.#changed();
    };
    try {
      for (const command of this.#order.commands) {
        if (this.#killing !== undefined || (await this.#runCommand(command, pipe)) !== 0) break;
      }
      return this.#killing === undefined ? 'exited' : 'killed';
    } finally {
      this.#pipes.giveBack(pipe);
    }
  }

  async #runCommand(command: string, pipe: Pipe): Promise<number> {
    const logStart = this.#log.size;
    const index = this.#steps.push({ logStart }) - 1;
    const startUptime = uptime();
    const { pid, exit } = startCommand(command, this.#order.environment, pipe.writeEnd);
    if (pid !== undefined) appendRecord({ ...this.report(), leader: { pid, uptime: startUptime } });
    this.#pid = pid;
    // The daemon has announced the first command itself.
    if (index > 0) this.#changed();

    const { code, failure } = await exit;
    this.#pid = undefined;
    await this.#killing;
    pipe.drain();
    if (failure !== undefined) this.#log.write(Buffer.from(`${failure}\n`));
    const dropped = this.#log.endCommand();
    this.#steps[index] = {
      logStart,
      logEnd: this.#log.size,
      exitCode: code,
      ...(dropped > 0 && { dropped }),
    };
    return code;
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
