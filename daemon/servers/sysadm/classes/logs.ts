import { z } from 'zod';
import { holdsLevel, type Level, requireLevel } from '../../../common/levels.js';
import type { HostTopic } from '../../../platform/store/journal/types.js';
import type { Archive, Entry, Excerpt, TimeRange } from '../../../features/logs/archive.js';
import { action, type ActionContext, type SysadmClass } from '../declare.js';
import type { SysadmServer } from '../server.js';
import { resolveTimeRange } from '../logs/time-range.js';

const LOG_NAMES = [
  'hostinfo',
  'dispatcher',
  'events-dispatcher',
  'events-lifepreserver',
  'events-state',
] as const;

type LogName = (typeof LOG_NAMES)[number];

const TOPICS: Readonly<Record<Exclude<LogName, 'hostinfo'>, HostTopic>> = {
  dispatcher: 'dispatcher',
  'events-dispatcher': 'dispatcher',
  'events-lifepreserver': 'life-preserver',
  'events-state': 'system-state',
};

const time = z.union([z.string().max(100), z.number()]).optional();

const input = z.object({
  logs: z
    .preprocess((logs) => (logs === '' ? [] : [logs].flat()), z.array(z.enum(LOG_NAMES)).max(32))
    .default([]),
  time_format: z.string().max(100).optional(),
  start_time: time,
  end_time: time,
});

export function logsClass(archive: Archive, server: Pick<SysadmServer, 'eventArgs'>): SysadmClass {
  const read = (name: LogName, range: TimeRange, level: Level): Promise<Excerpt> => {
    if (name === 'hostinfo') return archive.lines(range);
    return archive.events(TOPICS[name], range, level, name === 'dispatcher' ? '"state":"finished"' : '');
  };

  /** As in the original server, the `events-` logs hold objects and the other two hold text. */
  const render = (name: LogName, text: string, { dialect }: ActionContext): unknown => {
    if (name === 'hostinfo') return text;
    const args = server.eventArgs(TOPICS[name], JSON.parse(text), dialect);
    return name === 'dispatcher' ? JSON.stringify(args) : args;
  };

  return {
    path: 'rpc/logs',
    actions: {
      read_logs: action({
        level: 'audit',
        writes: false,
        input,
        async run({ logs, ...times }, context) {
          const { level } = context.caller;
          const range = resolveTimeRange(times, new Date());
          const reply: Record<string, object> = {};
          for (const name of chooseLogs(logs, level)) {
            const { entries, moreUntil } = await read(name, range, level);
            if (entries.length > 0) reply[name] = keyByTime(entries, (text) => render(name, text, context));
            if (moreUntil) reply.truncated = { ...reply.truncated, [name]: String(moreUntil.getTime()) };
          }
          return reply;
        },
      }),
    },
  };
}

function chooseLogs(asked: readonly LogName[], level: Level): LogName[] {
  // The daemon's own log names accounts and addresses.
  const levelOf = (name: LogName): Level => (name === 'hostinfo' ? 'admin' : 'audit');
  for (const name of asked) requireLevel(level, levelOf(name));
  return LOG_NAMES.filter((name) =>
    asked.length > 0 ? asked.includes(name) : holdsLevel(level, levelOf(name)),
  );
}

/** Keys are ISO 8601 times to the microsecond. Entries of one instant are set a microsecond apart, so all are kept. */
function keyByTime(entries: readonly Entry[], render: (text: string) => unknown): object {
  const log: Record<string, unknown> = {};
  let last = 0;
  for (const { microseconds, text } of entries) {
    last = Math.max(microseconds, last + 1);
    const fraction = String(last % 1000).padStart(3, '0');
    log[new Date(Math.floor(last / 1000)).toISOString().replace('Z', `${fraction}Z`)] = render(text);
  }
  return log;
}
