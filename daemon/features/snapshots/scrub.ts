import { setTimeout as pause } from 'node:timers/promises';
import { ProgramFailed, ProgramTimedOut } from '../../platform/host/run.js';
import { resumeErrorScrub, scrubPool } from '../../platform/host/zpool/actions.js';
import { formatZfsNumber } from '../../platform/host/zpool/numbers.js';
import type { PoolScan } from '../../platform/host/zpool/types.js';
import { MAX_PAUSE_SECONDS } from '../health/alerts/scans.js';
import type { Pool, SystemStateSource } from '../health/types.js';
import type { Outcome, Worker } from './types.js';

const FIRST_LOOK_MS = 500;
const SLOWEST_LOOK_MS = 60_000;
/** A reading may have begun before the scrub did. */
const MAX_LOOKS_WITHOUT_TRACE = 4;

function failure(error: string): Outcome {
  // Reading the whole pool again fixes nothing, so only a person asks for that.
  return { ok: false, error, retry: false };
}

function judge({ name, data_errors: damaged }: Pool, scan: PoolScan): Outcome {
  if (scan.state === 'canceled') return failure(`The scrub of ${name} was canceled`);
  if (damaged > 0 || scan.errors > 0)
    return failure(`The scrub of ${name} found damage that it could not repair: ${scan.text}`);
  const repaired =
    scan.repaired_bytes > 0 ? `, which had to repair ${formatZfsNumber(scan.repaired_bytes)}` : '';
  return { ok: true, message: `Finished scrub on ${name}${repaired}: ${scan.text}` };
}

/** A command that is slow, or that another scrub got ahead of, is no failure: the next reading tells. */
function unlessUnderWay(error: unknown): void {
  const isUnderWay =
    error instanceof ProgramFailed && /currently (scrubbing|resilvering)/.test(error.result.stderr);
  if (!isUnderWay && !(error instanceof ProgramTimedOut)) throw error;
}

/**
 * Starts a scrub and follows it to its end. One that is under way is followed, one that was paused before this run
 * is resumed, and a resilver or error scrub is waited for.
 */
export function scrubWorker(system: SystemStateSource): Worker<'scrub'> {
  return async ({ definition: { dataset: name } }, run) => {
    let mayBeOurs = run.resumed;
    let mayResume = !run.resumed;
    let looksWithoutTrace = 0;
    for (let wait = FIRST_LOOK_MS; ; wait = Math.min(2 * wait, SLOWEST_LOOK_MS)) {
      const state = await system.refresh();
      const pool = state.pools.find((each) => each.name === name);
      const scan = pool?.scan;
      if (state.zfs === 'unresponsive') {
        // A scrub can slow zpool down. That has an alert of its own, and the scrub goes on.
        if (!mayBeOurs) throw new Error(state.zfs_error);
      } else if (pool === undefined) {
        if (!state.missing_pools.some((each) => each.name === name && each.removable))
          throw new Error(`The pool ${name} is not imported`);
        return { ok: true, message: `Skipped the scrub of ${name}, which is removable and not imported` };
      } else if (pool.read_only) {
        return { ok: true, message: `Skipped the scrub of ${name}, which is imported read-only` };
      } else if (scan?.state === 'paused' && mayResume) {
        await (scan.kind === 'scrub' ? scrubPool(name) : resumeErrorScrub(name)).catch(unlessUnderWay);
        [mayBeOurs, mayResume] = [scan.kind === 'scrub', false];
      } else if (scan?.state === 'running' || scan?.state === 'paused') {
        // Whoever pauses it during the run means it. The run ends, so that the next one is due and resumes it.
        if (state.read_at - Math.max(scan.paused_at ?? Infinity, run.startedAt) > MAX_PAUSE_SECONDS)
          return failure(`The scrub of ${name} was paused and not resumed`);
        [mayBeOurs, mayResume, looksWithoutTrace] = [scan.kind === 'scrub', false, 0];
      } else if (mayBeOurs && scan?.kind === 'scrub' && (scan.ended_at ?? Infinity) >= run.startedAt) {
        return judge(pool, scan);
      } else if (looksWithoutTrace++ === 0) {
        await scrubPool(name).catch(unlessUnderWay);
        [mayBeOurs, mayResume, wait] = [true, false, FIRST_LOOK_MS];
      } else if (looksWithoutTrace > MAX_LOOKS_WITHOUT_TRACE) {
        return failure(`zpool status shows no scrub of ${name}, though one was started`);
      }
      await pause(wait, undefined, { signal: run.signal });
    }
  };
}
