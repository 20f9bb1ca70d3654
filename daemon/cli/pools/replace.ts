import { setTimeout as pause } from 'node:timers/promises';
import type { Replacement, ReplaceOptions } from '../../clients/library/api-types.js';
import type { DeckhandClient } from '../../clients/library/client.js';
import { formatBytes } from '../../common/human.js';
import { describeIdentity } from '../disks/print.js';
import { type Cell, type Output, paint } from '../output.js';
import { describeScan } from './print.js';

const POLL_MS = 2000;
const STOCK_NOTES: Readonly<Record<Replacement['stock'], string>> = {
  untouched: '',
  taken: 'Took one spare from stock',
  pending: 'The spare is taken from stock once the database is back',
  none_left: 'The stock had no such spare left, and is unchanged',
};

function fitOf(isLargeEnough: boolean | null): Cell {
  if (isLargeEnough === null) return paint('dim', 'size unknown');
  return isLargeEnough ? paint('green', 'large enough') : paint('red', 'too small');
}

export function printOptions(
  out: Output,
  { device, disk, needed_bytes, spares, unused, boot_steps }: ReplaceOptions,
): void {
  out.line(
    paint('bold', device),
    disk ? `is ${describeIdentity(disk)}` : 'is on no disk that this host knows',
  );
  if (needed_bytes !== null) out.line(`A new disk needs ${formatBytes(needed_bytes)}`);
  out.line();
  if (!spares?.length) out.line(spares ? 'No spare disk is in stock' : 'The stock cannot be read just now');
  else {
    out.table(
      ['IN STOCK', 'AT', 'QUANTITY', '', 'TO TAKE ONE'],
      spares.map((each) => [
        each.item,
        each.point,
        each.quantity,
        fitOf(each.large_enough),
        `--item ${each.item_id} --point ${each.point_id}`,
      ]),
    );
  }
  out.line();
  if (unused.length === 0) out.line('This host sees no unused disk');
  else {
    out.table(
      ['UNUSED', 'MODEL', 'SERIAL', 'SIZE', '', 'HOLDS'],
      unused.map((each) => [
        each.path,
        each.model,
        each.serial,
        formatBytes(each.size_bytes),
        fitOf(each.large_enough),
        each.contents,
      ]),
    );
  }
  printSteps(out, boot_steps);
}

function printSteps(out: Output, steps: readonly string[]): void {
  if (steps.length > 0) out.line();
  for (const step of steps) out.line(paint('yellow', step));
}

export function printReplacement(
  out: Output,
  replacement: Replacement,
  isDryRun: boolean,
  hostSuffix = '',
): void {
  const { pool, old_device: old, new_device: added, state, stock, boot_steps } = replacement;
  const headlines = {
    starting: `ZFS has not yet said whether it takes ${added}. See: deckhand pools show ${pool}${hostSuffix}`,
    resilvering: `Replacing ${old} with ${added}. For its progress: deckhand pools show ${pool}${hostSuffix}`,
    finished: `${added} has replaced ${old} in pool ${pool}`,
    failed: `The replacement of ${old} did not finish: ${added} has failed, or is not in the pool`,
  };
  out.line(isDryRun ? `${added} can replace ${old}. Nothing was changed` : headlines[state]);
  if (STOCK_NOTES[stock]) out.line(STOCK_NOTES[stock]);
  printSteps(out, boot_steps);
}

/** Tells of each whole percent on standard error, and resolves to the replacement as it ended. */
export async function followReplacement(
  client: DeckhandClient,
  out: Output,
  started: Replacement,
): Promise<Replacement> {
  const path = `/api/pools/${encodeURIComponent(started.pool)}` as const;
  for (let told = -1; ; await pause(POLL_MS)) {
    const { replacements } = await client.api('GET', `${path}/repair`);
    const current = replacements.find(({ id }) => id === started.id) ?? {
      ...started,
      state: 'failed' as const,
    };
    if (current.state === 'finished' || current.state === 'failed') return current;
    const pool = await client.api('GET', path);
    const scan = 'scan' in pool ? pool.scan : null;
    // ZFS then keeps both disks, and would be waited for in vain.
    if (
      scan?.kind === 'resilver' &&
      scan.state === 'finished' &&
      scan.errors > 0 &&
      (scan.ended_at ?? 0) >= started.started_at
    ) {
      out.note(scan.text);
      return current;
    }
    if (scan?.state !== 'running' || Math.floor(scan.percent_done ?? 0) === told) continue;
    told = Math.floor(scan.percent_done ?? 0);
    out.note(describeScan(scan));
  }
}
