import { createHash } from 'node:crypto';
import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import { localHost, tolerate } from '../../platform/host/zfs/host.js';
import { COPY_PROPERTY, exists, listDatasets } from '../../platform/host/zfs/listing.js';
import { isDatasetName, isWithin, parentOf } from '../../platform/host/zfs/names.js';
import type { Dispatcher, Job } from '../jobs/types.js';
import { nowInSeconds } from '../scheduling/zone.js';
import { readMark, RESTORING } from '../snapshots/copy-marks.js';
import { refuse } from '../snapshots/refusals.js';
import type { TaskRegistry } from '../snapshots/tasks/registry.js';
import type { ReplicationDefinition, ReplicationTask } from '../snapshots/types.js';
import { defineAccount, type Identities, type LoginRequest } from './access.js';
import { hostsOf } from './hosts.js';
import type { OrderJobs } from './order-jobs.js';
import type { RestoreOptions } from './transfer/order.js';

const JOB_KIND = 'restore-dataset';

export interface RestoreRequest extends RestoreOptions {
  readonly recursive: boolean;
  readonly bandwidth_limit: number | null;
}

type Place = Pick<ReplicationDefinition, 'ssh' | 'copy'>;

/** Brings copies back to this host, each as a job. */
export class Restores {
  readonly #dispatcher: Dispatcher;
  readonly #jobs: OrderJobs;
  readonly #registry: TaskRegistry;
  readonly #identities: Identities;

  constructor(dispatcher: Dispatcher, jobs: OrderJobs, registry: TaskRegistry, identities: Identities) {
    this.#dispatcher = dispatcher;
    this.#jobs = jobs;
    this.#registry = registry;
    this.#identities = identities;
    dispatcher.defineKind(JOB_KIND, {
      // After a failure the order stays, so that a retry of the job goes on.
      afterFinish({ outcome, processId }) {
        if (outcome === 'succeeded') jobs.discard(processId).catch(() => {});
      },
    });
  }

  /** `dataset` is the task's own or one below it, under its name on the source. */
  fromTask(
    { definition }: ReplicationTask,
    dataset: string,
    request: RestoreRequest,
    username: string,
  ): Promise<Job> {
    if (!isWithin(dataset, definition.dataset))
      throw new Refusal(
        'invalid',
        phrase`${dataset} is not among the datasets of this task, ${definition.dataset} and those below it`,
      );
    const ssh = definition.direction === 'pull' ? null : definition.ssh;
    const copy = definition.copy + dataset.slice(definition.dataset.length);
    return this.#start({ ssh, copy }, request, username).catch(refuse);
  }

  /** For a host that has no task for the copy, such as one that was installed anew. */
  async fromAddress(
    login: LoginRequest,
    copy: string,
    request: RestoreRequest,
    username: string,
  ): Promise<Job> {
    const known = this.#registry.ofKind('replication').map(({ definition }) => definition.ssh);
    const ssh = await defineAccount(this.#identities, login, known).catch(refuse);
    return this.#start({ ssh, copy }, request, username).catch(refuse);
  }

  async #start({ ssh, copy }: Place, request: RestoreRequest, username: string): Promise<Job> {
    const { to, snapshot, history, mount, recursive, bandwidth_limit } = request;
    const staging = `${to}-restoring`;
    const processId = `restore-${createHash('sha256').update(to).digest('hex').slice(0, 12)}`;
    if (this.#dispatcher.find(processId) !== undefined)
      throw new Refusal('conflict', phrase`${to} is being restored already`);
    await requireFreeName(to, staging);
    if (ssh === null && isWithin(to, copy))
      throw new Refusal(
        'invalid',
        phrase`The copy ${copy} and its source ${to} must not lie within each other`,
      );

    const definition: ReplicationDefinition = {
      direction: 'pull',
      ssh,
      dataset: copy,
      target: staging,
      copy: staging,
      recursive,
      bandwidth_limit,
      exclude: [],
      frequency: 'manual',
      enabled: true,
      target_retention: 'all',
      send_decrypted: false,
    };
    const { source } = await hostsOf(definition, this.#identities.commands.folder);
    const wanted = snapshot === null ? copy : `${copy}@${snapshot}`;
    if (!(await exists(source, wanted)))
      throw new Refusal('notFound', phrase`There is no ${wanted} to restore`);

    const order = this.#jobs.orderFor({ tag: RESTORING, definition }, nowInSeconds());
    const commands = [
      await this.#jobs.place(processId, { ...order, restore: { to, snapshot, history, mount } }),
    ];
    const [job] = await this.#dispatcher.submit([
      { processId, commands, username, kind: JOB_KIND, metadata: { copy, to } },
    ]);
    if (job === undefined) throw new Error('The dispatcher gave no job');
    return job;
  }
}

async function requireFreeName(to: string, staging: string): Promise<void> {
  if (await exists(localHost, to))
    throw new Refusal(
      'conflict',
      phrase`${to} exists, and a restore overwrites nothing. Choose a name that is free`,
    );
  if (!to.includes('/') || !isDatasetName(staging) || !(await exists(localHost, parentOf(to))))
    throw new Refusal(
      'invalid',
      phrase`${to} must lie directly below a dataset or pool that exists, and have at most 245 characters`,
    );
  const [row] = await listDatasets(localHost, staging, [COPY_PROPERTY]).catch(tolerate([], 'missing'));
  // One that was cut off in its first stream has no mark yet. The job itself tells that from other data.
  if (row !== undefined && ![RESTORING, undefined].includes(readMark(row).tag))
    throw new Refusal(
      'conflict',
      phrase`${staging} exists, and a restore overwrites nothing. Choose a name that is free`,
    );
}
