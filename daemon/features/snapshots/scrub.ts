import { setTimeout as pause } from 'node:timers/promises';
import type { Pool, SystemStateSource } from '../health/types.js';
import { scrubPool } from '../../platform/host/zpool/actions.js';
import type { Outcome, Worker } from './types.js';

const FIRST_LOOK_MS = 500;
const SLOWEST_LOOK_MS = 60_000;
/** A reading may have begun before the scrub did. */
const MAX_LOOKS_WITHOUT_TRACE = 4;

function failure(error: string): Outcome {
  // Reading the whole pool again fixes nothing, so only a person asks for that.
  return { ok: false, error, retry: false };
}

function judge({ name, scan, data_errors: damaged }: Pool): Outcome {
  if (scan?.state === 'canceled') return failure(`The scrub of ${name} was canceled`);
  if (damaged > 0 || / with [1-9]\d* errors/.test(scan?.text ?? '')) {
    return failure(`The scrub of ${name} found damage that it could not repair: ${scan?.text}`);
  }
  return { ok: true, message: `Finished scrub on ${name}: ${scan?.text}` };
}

/** Starts a scrub and follows it to its end. One that is under way is followed; a resilver is waited for. */
export function scrubWorker(system: SystemStateSource): Worker<'scrub'> {
  return async ({ definition: { dataset: name } }, run) => {
    let mayBeOurs = run.resumed;
    let looksWithoutTrace = 0;
    for (let wait = FIRST_LOOK_MS; ; wait = Math.min(2 * wait, SLOWEST_LOOK_MS)) {
      const state = await system.refresh();
      const pool = state.pools.find((each) => each.name === name);
      if (state.zfs === 'unresponsive') throw new Error(state.zfs_error);
      if (pool === undefined) throw new Error(`The pool ${name} is not imported`);

      const { scan } = pool;
      if (scan?.state === 'running' || scan?.state === 'paused') {
        mayBeOurs = scan.kind === 'scrub';
        looksWithoutTrace = 0;
      } else if (mayBeOurs && scan?.kind === 'scrub' && (scan.ended_at ?? Infinity) >= run.startedAt) {
        return judge(pool);
      } else if (looksWithoutTrace++ === 0) {
        await scrubPool(name);
        mayBeOurs = true;
        wait = FIRST_LOOK_MS;
      } else if (looksWithoutTrace > MAX_LOOKS_WITHOUT_TRACE) {
        return failure(`zpool status shows no scrub of ${name}, though one was started`);
      }
      await pause(wait, undefined, { signal: run.signal });
    }
  };
}
