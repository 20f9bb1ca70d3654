import type { VNode } from 'preact';
import { formatAge, formatDuration } from '../../../common/human.js';
import { Cell, useCell } from '../data/cell.js';

const ticks = new Cell(0);
setInterval(() => document.hidden || ticks.set(ticks.value + 1), 1000);

const DATE_AND_TIME = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'medium' });

/** In the browser's time zone. A custom alert can carry a time that no calendar has. */
export function formatTime(time: number): string {
  const date = new Date(time * 1000);
  return Number.isNaN(date.getTime()) ? String(time) : DATE_AND_TIME.format(date);
}

/** The time in seconds, for a component that is drawn anew each second. */
export function useNow(): number {
  useCell(ticks);
  return Date.now() / 1000;
}

/** Such as `5 min ago` or `in 3 h`, with the date on hover. */
export function Age({ time }: { time: number | null }): VNode {
  const ahead = (time ?? 0) - useNow();
  if (time === null) return <span class="muted">never</span>;
  return (
    <time title={formatTime(time)}>{ahead >= 10 ? `in ${formatDuration(ahead)}` : formatAge(time)}</time>
  );
}
