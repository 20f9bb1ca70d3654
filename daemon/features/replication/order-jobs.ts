import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Dispatcher, Job } from '../jobs/types.js';
import type { Timetable } from '../scheduling/timetable.js';
import type { ScheduledRun } from '../scheduling/types.js';
import { JobEndings } from '../snapshots/job-endings.js';
import type { PreserverSettings } from '../snapshots/settings.js';
import type { Outcome, Progress, ReplicationTask } from '../snapshots/types.js';
import { type Order, readJson, type Report, reportPath, writeJson } from './transfer/order.js';

const JOB_KIND = 'replication';
const LOOK_INTERVAL_MS = 250;
const TRANSFER_PROGRAM = join(import.meta.dirname, 'transfer/main.js');

export interface Folders {
  readonly orders: string;
  readonly ssh: string;
}

/** A job's name, and that of its order file. Neither changes from run to run. */
export interface OrderName {
  readonly processId: string;
  readonly file: string;
}

/** Runs the transfer program as a dispatcher job, and follows it through the report that it writes. */
export class OrderJobs {
  readonly #dispatcher: Dispatcher;
  readonly #folders: Folders;
  readonly #settings: PreserverSettings;
  readonly #timetable: Timetable;
  readonly #lastJobs = new Map<string, Job>();
  readonly #endings: JobEndings;

  constructor(dispatcher: Dispatcher, folders: Folders, settings: PreserverSettings, timetable: Timetable) {
    this.#dispatcher = dispatcher;
    this.#folders = folders;
    this.#settings = settings;
    this.#timetable = timetable;
    this.#endings = new JobEndings(dispatcher);
    dispatcher.defineKind(JOB_KIND, {
      alertOnFailure: false,
      afterFinish: (job) => {
        this.#lastJobs.set(job.processId, job);
        this.#endings.tell(job);
      },
    });
  }

  orderFor({ tag, definition }: Pick<ReplicationTask, 'tag' | 'definition'>, startedAt: number): Order {
    return {
      startedAt,
      tag,
      definition: { ...definition, recursive: this.#settings.isRecursive(definition) },
      timeZone: this.#timetable.zone.name,
      sshFolder: this.#folders.ssh,
    };
  }

  /** Writes the order, and gives the command that carries it out. */
  async place(file: string, order: Order): Promise<string[]> {
    await mkdir(this.#folders.orders, { recursive: true, mode: 0o700 });
    await rm(reportPath(this.#pathOf(file)), { force: true });
    await writeJson(this.#pathOf(file), order);
    return [process.execPath, TRANSFER_PROGRAM, this.#pathOf(file)];
  }

  /** Resolves when the job is over. A run that began before a restart is taken up, not started again. */
  async run(
    { processId, file }: OrderName,
    task: ReplicationTask,
    order: Order,
    { resumed, username, signal }: ScheduledRun,
    onProgress?: (progress: Progress) => void,
  ): Promise<Report & { outcome: Outcome }> {
    const { startedAt } = order;
    const readReport = async (): Promise<Report | undefined> => {
      const report = await readJson<Report>(reportPath(this.#pathOf(file)));
      return report?.startedAt === startedAt ? report : undefined;
    };
    if (!resumed || (this.#dispatcher.find(processId) ?? (await readReport())) === undefined) {
      const commands = [await this.place(file, order)];
      const metadata = { task_id: task.id, dataset: task.definition.dataset };
      signal.throwIfAborted();
      this.#lastJobs.delete(processId);
      await this.#dispatcher.submit([{ processId, commands, username, kind: JOB_KIND, metadata }]);
    }

    const look = async (): Promise<boolean> => {
      const { progress, outcome } = (await readReport()) ?? {};
      if (progress !== undefined && outcome === undefined) onProgress?.(progress);
      return true;
    };
    await this.#endings.wait(processId, { signal, look, intervalMs: LOOK_INTERVAL_MS });

    const report = (await readReport()) ?? { startedAt };
    // Without its order, a retry of the finished job cannot run behind the task's back.
    await rm(this.#pathOf(file), { force: true });
    const job = this.#lastJobs.get(processId);
    if (job?.outcome === 'killed' && !report.outcome?.ok)
      return {
        ...report,
        outcome: { ok: false, error: `The transfer was killed by ${job.killedBy}`, retry: false },
      };
    const error = `The transfer was cut off. See the log of the job ${processId}`;
    return { ...report, outcome: report.outcome ?? { ok: false, error, retry: true } };
  }

  /** Kills the job and removes its files. Gives its last report. */
  async end({ processId, file }: OrderName, username: string): Promise<Report | undefined> {
    if (this.#dispatcher.find(processId) !== undefined) await this.#dispatcher.kill([processId], username);
    await this.#endings.wait(processId);
    this.#lastJobs.delete(processId);
    const report = await readJson<Report>(reportPath(this.#pathOf(file)));
    await this.discard(file);
    return report;
  }

  async discard(file: string): Promise<void> {
    for (const path of [this.#pathOf(file), reportPath(this.#pathOf(file))]) await rm(path, { force: true });
  }

  #pathOf(file: string): string {
    return join(this.#folders.orders, `${file}.json`);
  }
}
