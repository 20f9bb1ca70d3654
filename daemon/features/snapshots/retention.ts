import { DAY, HOUR, SECOND, type Zone } from '../scheduling/zone.js';

export const RULES = ['last', 'hourly', 'daily', 'weekly', 'monthly', 'yearly'] as const;

export type Rule = (typeof RULES)[number];

/** `last` counts snapshots. Each tier counts periods that have one, and keeps the newest of each. */
export type Retention = Readonly<Partial<Record<Rule, number>>>;

/** 1 January 1970 was a Thursday, and weeks start on Monday. */
const DAYS_SINCE_MONDAY = 3;

function periodOf(rule: Exclude<Rule, 'last'>, instant: number, zone: Zone): number {
  const wall = zone.wallAt(instant);
  switch (rule) {
    case 'hourly':
      // The instant at which the hour began, so that an hour which the clocks show twice counts twice.
      return instant - (wall % HOUR);
    case 'daily':
      return Math.floor(wall / DAY);
    case 'weekly':
      return Math.floor((wall / DAY + DAYS_SINCE_MONDAY) / 7);
    case 'monthly':
      return new Date(wall).getUTCFullYear() * 12 + new Date(wall).getUTCMonth();
    case 'yearly':
      return new Date(wall).getUTCFullYear();
  }
}

/**
 * For each creation time (in seconds, oldest first), the rules that keep that snapshot. One with none may go.
 * The newest always stays. The present plays no part, so a pause or a wrong clock cannot age everything out.
 */
export function applyRetention(created: readonly number[], retention: Retention, zone: Zone): Rule[][] {
  const keptBy = created.map((): Rule[] => []);
  for (const rule of RULES) {
    const wanted = Math.max(retention[rule] ?? 0, rule === 'last' ? 1 : 0);
    const periods = new Set<number>();
    for (let index = created.length - 1; index >= 0 && periods.size < wanted; index--) {
      const period = rule === 'last' ? index : periodOf(rule, (created[index] ?? 0) * SECOND, zone);
      if (!periods.has(period)) keptBy[index]?.push(rule);
      periods.add(period);
    }
  }
  return keptBy;
}
