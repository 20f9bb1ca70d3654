// What processes use, from Linux's /proc.
import { readFileSync } from 'node:fs';

const CLOCK_TICKS_PER_SECOND = 100;

function sumOver(pids, file, read) {
  return pids.reduce((sum, pid) => {
    try {
      return sum + read(readFileSync(`/proc/${pid}/${file}`, 'utf8'));
    } catch {
      return sum; // It has ended since it was listed.
    }
  }, 0);
}

/** Proportional set size: shared pages are counted once. */
export function pssBytes(pids) {
  return sumOver(pids, 'smaps_rollup', (text) => Number(/^Pss:\s+(\d+)/m.exec(text)[1]) * 1024);
}

/** The part of it that no file backs: heaps and stacks. */
export function anonymousBytes(pids) {
  return sumOver(pids, 'smaps_rollup', (text) => Number(/^Pss_Anon:\s+(\d+)/m.exec(text)[1]) * 1024);
}

/** User and system time, with that of the children that have ended. */
export function cpuSeconds(pids) {
  const ticks = (text) =>
    text
      .slice(text.lastIndexOf(')') + 2)
      .split(' ')
      .slice(11, 15);
  return (
    sumOver(pids, 'stat', (text) => ticks(text).reduce((sum, count) => sum + Number(count), 0)) /
    CLOCK_TICKS_PER_SECOND
  );
}
