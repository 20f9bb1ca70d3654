import { mkdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import type { Dispatcher, Job } from '../jobs/types.js';
import type { TaskReporter } from '../snapshots/reporting/task-reporter.js';
import type { PreserverSettings } from '../snapshots/settings.js';
import type { Timetable } from '../scheduling/timetable.js';
import { processIdOf } from '../snapshots/tasks/view.js';
import { type Order, readJson, type Report, reportPath, writeJson } from './transfer/order.js';
import type { Outcome, Progress, ReplicationTask, Run } from '../snapshots/types.js';

const JOB_KIND = 'replication';
const LOOK_INTERVAL_MS = 250;
const PROGRESS_INTERVAL_MS = 1000;
const TRANSFER_PROGRAM = join(import.meta.dirname, 'transfer/main.js');

export interface Folders {
  readonly orders: string;
  readonly ssh: string;
}

/** Runs each replication as a dispatcher job, and follows it through the report that it writes. */
export class Transfers {
  readonly #dispatcher: Dispatcher;
  readonly #folders: Folders;
  readonly #settings: PreserverSettings;
  readonly #timetable: Timetable;
  readonly #reporter: TaskReporter;
  readonly #progress = new Map<number, Progress>();
  readonly #lastJobs = new Map<string, Job>();

  constructor(
    dispatcher: Dispatcher,
    folders: Folders,
    settings: PreserverSettings,
    timetable: Timetable,
    reporter: TaskReporter,
  ) {
    this.#dispatcher = dispatcher;
    this.#folders = folders;
    this.#settings = settings;
    this.#timetable = timetable;
    this.#reporter = reporter;
    dispatcher.defineKind(JOB_KIND, {
      alertOnFailure: false,
      afterFinish: (job) => this.#lastJobs.set(job.processId, job),
    });
  }

  progressOf(taskId: number): Progress | undefined {
    return this.#progress.get(taskId);
  }

  async run(task: ReplicationTask, run: Run): Promise<Outcome> {
    const processId = processIdOf(task);
    const readReport = async (): Promise<Report | undefined> => {
      const report = await readJson<Report>(reportPath(this.#orderPath(task)));
      return report?.startedAt === run.startedAt ? report : undefined;
    };
    const wasSubmitted =
      run.resumed && (this.#dispatcher.find(processId) ?? (await readReport())) !== undefined;
    if (!wasSubmitted) await this.#submit(task, run);

    try {
      let toldAt = 0;
      while (this.#dispatcher.find(processId) !== undefined) {
        await pause(LOOK_INTERVAL_MS, undefined, { signal: run.signal });
        const { progress, outcome } = (await readReport()) ?? {};
        if (progress === undefined || outcome !== undefined) continue;
        this.#progress.set(task.id, progress);
        if (performance.now() - toldAt < PROGRESS_INTERVAL_MS) continue;
        toldAt = performance.now();
        this.#reporter.progressed(task, progress, false);
      }
    } finally {
      this.#progress.delete(task.id);
    }

    const { progress, outcome } = (await readReport()) ?? {};
    if (outcome?.ok && progress !== undefined) this.#reporter.progressed(task, progress, true);
    // Without its order, a retry of the finished job cannot run behind the task's back.
    await rm(this.#orderPath(task), { force: true });
    const job = this.#lastJobs.get(processId);
    if (job?.outcome === 'killed' && !outcome?.ok) {
      return { ok: false, error: `The transfer was killed by ${job.killedBy}`, retry: false };
    }
    return (
      outcome ?? {
        ok: false,
        error: `The transfer was cut off. See the log of the job ${processId}`,
        retry: true,
      }
    );
  }

  /** For a task that is being deleted. Resolves once its job is gone. */
  async end(task: ReplicationTask, username: string): Promise<void> {
    const processId = processIdOf(task);
    if (this.#dispatcher.find(processId) !== undefined) await this.#dispatcher.kill([processId], username);
    while (this.#dispatcher.find(processId) !== undefined) await pause(LOOK_INTERVAL_MS);
    this.#lastJobs.delete(processId);
    for (const path of [this.#orderPath(task), reportPath(this.#orderPath(task))])
      await rm(path, { force: true });
  }

  async #submit(task: ReplicationTask, { startedAt, repair, username, signal }: Run): Promise<void> {
    const path = this.#orderPath(task);
    const order: Order = {
      startedAt,
      repair,
      tag: task.tag,
      definition: { ...task.definition, recursive: this.#settings.isRecursive(task.definition) },
      timeZone: this.#timetable.zone.name,
      sshFolder: this.#folders.ssh,
    };
    await mkdir(this.#folders.orders, { recursive: true, mode: 0o700 });
    await rm(reportPath(path), { force: true });
    await writeJson(path, order);
    signal.throwIfAborted();
    const processId = processIdOf(task);
    const metadata = { task_id: task.id, dataset: task.definition.dataset };
    this.#lastJobs.delete(processId);
    await this.#dispatcher.submit([
      {
        processId,
        commands: [[process.execPath, TRANSFER_PROGRAM, path]],
        username,
        kind: JOB_KIND,
        metadata,
      },
    ]);
  }

  #orderPath(task: ReplicationTask): string {
    return join(this.#folders.orders, `${task.id}.json`);
  }
}
