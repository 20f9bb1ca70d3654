import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import { runProgram } from '../../platform/host/run.js';
import { ZFS_TIMEOUT_MS } from '../../platform/host/zfs/host.js';
import { RULES } from '../snapshots/retention.js';
import type { ReplicationDefinition } from '../snapshots/types.js';
import type { Order } from './transfer/order.js';
import type { PrunePreview } from './transfer/preview.js';

const PREVIEW_PROGRAM = join(import.meta.dirname, 'transfer/preview.js');

/** What a run on this order would destroy on the copy. */
export async function previewPruning(order: Order): Promise<PrunePreview> {
  const options = { input: JSON.stringify(order), allowFailure: true, timeoutMs: ZFS_TIMEOUT_MS };
  const { stdout, stderr, exitCode } = await runProgram(process.execPath, [PREVIEW_PROGRAM], options);
  if (exitCode !== 0)
    throw new Refusal('failedDependency', phrase`The command did not get through: ${stderr.trim()}`);
  return JSON.parse(stdout) as PrunePreview;
}

/** Only a preview gives it out, and it holds while the copy, the patterns and the retention stay the same. */
export function confirmationOf(
  tag: string,
  { copy, adopted, target_retention: retention }: ReplicationDefinition,
): string {
  const rules = typeof retention === 'string' ? retention : RULES.map((rule) => retention[rule] ?? 0);
  return createHash('sha256')
    .update(JSON.stringify([tag, copy, adopted, rules]))
    .digest('hex')
    .slice(0, 16);
}
