import { z } from 'zod';
import { Refusal } from '../../../../common/errors.js';
import * as field from '../../../../features/snapshots/fields.js';
import type { Preserver } from '../../../../features/replication/preserver.js';
import type { ReplicationTask } from '../../../../features/snapshots/types.js';
import { action } from '../../declare.js';
import { type Actions, flag, given, numeric } from './arguments.js';

/** The `host` that stands for another pool of this machine. */
const LOCAL = 'local';

const STOCK_DEFAULTS = {
  nested: true,
  recursive: null,
  exclude: [],
  target_retention: 'source',
  bandwidth_limit: null,
  send_decrypted: false,
} as const;

const named = z.object({
  dataset: field.datasetName,
  host: field.sshHost,
  remotedataset: field.datasetName.optional(),
});

const emptyAsAbsent = <Output>(schema: z.ZodType<Output>): z.ZodType<Output | undefined> =>
  z.preprocess((value) => (value === '' ? undefined : value), schema.optional());

const addInput = named.extend({
  remotedataset: field.datasetName,
  frequency: z.preprocess((value) => (typeof value === 'number' ? String(value) : value), field.frequency),
  user: emptyAsAbsent(field.sshUser).optional(),
  port: emptyAsAbsent(numeric(field.sshPort)).optional(),
  password: field.password.optional(),
  fingerprint: field.fingerprint.optional(),
  recursive: flag.optional(),
  exclude: field.exclusions.optional(),
  target_retention: field.targetRetention.optional(),
  bandwidth_limit: numeric(field.bandwidthLimit).optional(),
});

function hostOf({ definition }: ReplicationTask): string {
  return definition.ssh?.host ?? LOCAL;
}

export function replicationActions({ tasks, replications, scheduler }: Preserver): Actions {
  // These actions name a task by a dataset of this host.
  const pushing = (): ReplicationTask[] =>
    tasks.ofKind('replication').filter(({ definition }) => definition.direction !== 'pull');
  const between = (dataset: string, host: string): ReplicationTask[] =>
    pushing().filter((task) => task.definition.dataset === dataset && hostOf(task) === host);

  const find = ({ dataset, host, remotedataset }: z.output<typeof named>): ReplicationTask => {
    const [task, other] = between(dataset, host).filter(
      ({ definition }) => definition.target === (remotedataset ?? definition.target),
    );
    if (task === undefined) throw new Refusal('notFound', `No task replicates ${dataset} to ${host}`);
    if (other !== undefined)
      throw new Refusal(
        'conflict',
        `Several tasks replicate ${dataset} to ${host}. Name one by its remotedataset`,
      );
    return task;
  };

  const onTask = (
    work: (task: ReplicationTask, username: string, force: boolean) => Promise<void>,
  ): Actions[string] =>
    action({
      level: 'admin',
      writes: true,
      input: named.extend({ force: flag.default(false) }),
      async run(input, { caller }) {
        await work(find(input), caller.username, input.force);
        return { dataset: input.dataset, host: input.host };
      },
    });

  return {
    addreplication: action({
      level: 'admin',
      writes: true,
      input: addInput,
      async run({ host, remotedataset: target, user, port, ...input }) {
        const { dataset, frequency } = input;
        const login = { host: host === LOCAL ? null : host, user: user ?? null, port: port ?? null };
        const request = { ...given(input), ...login, dataset, frequency, target, enabled: true };
        // The original client edits a task by adding it again.
        const existing = between(dataset, host);
        const old =
          existing.length === 1
            ? existing[0]
            : existing.find(({ definition }) => definition.target === target);
        const task = await (old
          ? replications.update(old, request)
          : replications.create({ ...STOCK_DEFAULTS, ...request }));
        const { ssh } = task.definition;
        return {
          frequency,
          host,
          ldataset: dataset,
          port: String(ssh?.port ?? ''),
          rdataset: target,
          user: ssh?.user ?? '',
        };
      },
    }),

    listreplication: action({
      level: 'audit',
      writes: false,
      input: z.object({}),
      run() {
        const entries = pushing().map((task) => {
          const { dataset, frequency, ssh, target } = task.definition;
          const host = hostOf(task);
          const key = `${dataset}->${host}${between(dataset, host).length > 1 ? `:${target}` : ''}`;
          return [
            key,
            { dataset, frequency, host, port: String(ssh?.port ?? ''), rdset: target, user: ssh?.user ?? '' },
          ] as const;
        });
        return Object.fromEntries(entries);
      },
    }),

    removereplication: onTask((task, username) => replications.remove(task, username)),
    runreplication: onTask((task, username) => scheduler.runTask(task, username)),
    initreplication: onTask((task, _username, force) => replications.reset(task, force)),
  };
}
