// The process of a replication job: `node main.js <order file>`. The stream passes through it, not the daemon.
import { errorMessage } from '../../../common/errors.js';
import { SshError } from '../../../platform/host/ssh/connection.js';
import { localHost } from '../../../platform/host/zfs/host.js';
import type { Outcome, Progress } from '../../snapshots/types.js';
import { Obstructed, type Order, reachTarget, readJson, reportPath, writeJson } from './order.js';
import { Meter } from './pump.js';
import { replicate } from './replicate.js';
import { negotiate } from './survey.js';

const REPORT_INTERVAL_MS = 250;

function failureOf(error: unknown): Outcome {
  const failure = { ok: false, error: errorMessage(error), retry: true } as const;
  if (error instanceof Obstructed) return { ...failure, obstacle: error.obstacle };
  return error instanceof SshError && error.reason === 'hostKey'
    ? { ...failure, obstacle: { reason: 'host_key' } }
    : failure;
}

async function carryOut(order: Order, path: string): Promise<Outcome> {
  const { definition, tag, startedAt } = order;
  const meter = new Meter(definition.bandwidth_limit);
  let [snapshot, total] = ['', 0];
  const progress = (): Progress | undefined =>
    snapshot === '' ? undefined : { snapshot, sent: meter.sent, total };

  // Progress is not worth failing for, as on a full disk.
  let reporting = Promise.resolve();
  const timer = setInterval(() => {
    reporting = reporting.then(() => writeJson(path, { startedAt, progress: progress() })).catch(() => {});
  }, REPORT_INTERVAL_MS);

  const run = async (): Promise<Outcome> => {
    const target = await reachTarget(definition, order.sshFolder, String(process.pid));
    return replicate(order, {
      ends: await negotiate(localHost, target, definition.copy),
      tag,
      meter,
      onPlanned: (bytes) => (total = bytes),
      onSend({ name }, how) {
        snapshot = name;
        console.log(`Sending ${name} ${how}`);
      },
    });
  };
  const outcome = await run().catch(failureOf);
  clearInterval(timer);
  await reporting;
  console.log(
    outcome.ok
      ? [...(outcome.notes ?? []), `${outcome.message}: ${meter.sent} bytes`].join('\n')
      : outcome.error,
  );
  await writeJson(path, { startedAt, progress: progress(), outcome });
  return outcome;
}

const [orderPath = ''] = process.argv.slice(2);
const order = await readJson<Order>(orderPath);
if (order === undefined) console.error('This run is over. To replicate again, run the replication task.');
process.exitCode = order !== undefined && (await carryOut(order, reportPath(orderPath))).ok ? 0 : 1;
