// The process of a replication job: `node main.js <order file>`. The stream passes through it, not the daemon.
import { errorMessage } from '../../../common/errors.js';
import { formatBytes } from '../../../common/human.js';
import { SshError } from '../../../platform/host/ssh/connection.js';
import type { Outcome, Progress } from '../../snapshots/types.js';
import { hostsOf, isAway } from '../hosts.js';
import type { Context } from './context.js';
import { negotiate } from './ends.js';
import { type Findings, type Order, readJson, reportPath, writeJson } from './order.js';
import { Meter } from './pump.js';
import { replicate } from './replicate.js';

const REPORT_INTERVAL_MS = 250;
/** A run that is over sooner shows no progress, and so needs no estimate. */
const ESTIMATE_AFTER_MS = 750;
const MAX_NOTES = 50;

function failureOf(error: unknown): Outcome {
  const failure = { ok: false, error: errorMessage(error), retry: true } as const;
  return error instanceof SshError && error.reason === 'hostKey'
    ? { ...failure, obstacle: { reason: 'host_key' } }
    : failure;
}

async function work(context: Omit<Context, 'ends'>): Promise<Outcome> {
  const { definition, sshFolder, verify, restore } = context.order;
  const hosts = await hostsOf(definition, sshFolder, String(process.pid));
  const ends = await negotiate(hosts, definition).catch((error: unknown) => {
    if (isAway(definition, error)) return errorMessage(error);
    throw error;
  });
  if (typeof ends === 'string') return { ok: false, error: ends, retry: false, isAway: true };
  if (verify) return (await import('./verify.js')).verify({ ...context, ends });
  if (restore) return (await import('./restore.js')).restore({ ...context, ends }, restore);
  return replicate({ ...context, ends });
}

async function carryOut(order: Order, path: string): Promise<Outcome> {
  const meter = new Meter(order.definition.bandwidth_limit);
  const [findings, notes] = [{} as Findings, new Set<string>()];
  let [snapshot, total] = ['', undefined as number | undefined];
  let estimating: NodeJS.Timeout | undefined;
  const progress = (): Progress | undefined =>
    snapshot === '' || total === undefined ? undefined : { snapshot, sent: meter.sent, total };

  let writing = Promise.resolve();
  // Progress is not worth failing for, as on a full disk.
  const write = (): Promise<void> =>
    (writing = writing
      .then(() => writeJson(path, { startedAt: order.startedAt, progress: progress(), findings }))
      .catch(() => {}));
  let loggedTenth = 0;
  const timer = setInterval(() => {
    void write();
    // No task shows the progress of these two.
    const tenth =
      total && (order.verify ?? order.restore) ? Math.min(9, Math.floor((10 * meter.sent) / total)) : 0;
    if (tenth > loggedTenth)
      console.log(`${10 * tenth}%  ${formatBytes(meter.sent)} of ${formatBytes(total ?? 0)}`);
    loggedTenth = Math.max(loggedTenth, tenth);
  }, REPORT_INTERVAL_MS);

  const result = await work({
    order,
    meter,
    log: (line) => console.log(line),
    note(line) {
      if (!notes.has(line)) console.log(line);
      if (notes.size < MAX_NOTES) notes.add(line);
    },
    report: (found) => (Object.assign(findings, found), write()),
    onStream: (name) => (snapshot = name),
    onPlanned(estimate) {
      const sentBefore = meter.sent;
      clearTimeout(estimating);
      estimating = setTimeout(
        () => void estimate().then((size) => (total = sentBefore + size)),
        ESTIMATE_AFTER_MS,
      );
    },
  }).catch(failureOf);
  clearInterval(timer);
  clearTimeout(estimating);
  await writing;

  const outcome = { ...result, notes: [...notes] };
  total ??= meter.sent;
  console.log(outcome.ok ? outcome.message + (order.verify ? '' : `: ${meter.sent} bytes`) : outcome.error);
  await writeJson(path, { startedAt: order.startedAt, progress: progress(), findings, outcome });
  return outcome;
}

const [orderPath = ''] = process.argv.slice(2);
const order = await readJson<Order>(orderPath);
if (order === undefined) console.error('This run is over. To replicate again, run the replication task.');
const outcome = order && (await carryOut(order, reportPath(orderPath)));
// An estimate may still be under way.
process.stdout.write('', () => process.exit(outcome?.ok || outcome?.isAway ? 0 : 1));
