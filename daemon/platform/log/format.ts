import { escapeControls } from '../../common/escape.js';

/** One entry as pino writes it. */
export interface LogEntry {
  readonly level: number;
  readonly time: number;
  readonly msg?: string;
  readonly [field: string]: unknown;
}

const BUILT_IN_FIELDS = new Set(['level', 'time', 'msg']);

function formatValue(value: unknown): string {
  return typeof value === 'string' && /^[\w./:@+-]+$/.test(value) ? value : JSON.stringify(value);
}

/** The message and its fields on one line, whatever a user put into them. */
export function formatEntry(entry: LogEntry): string {
  const fields = Object.entries(entry)
    .filter(([name]) => !BUILT_IN_FIELDS.has(name))
    .map(([name, value]) => ` ${name}=${formatValue(value)}`);
  return escapeControls(`${entry.msg ?? ''}${fields.join('')}`);
}

const TERMINAL_LEVELS = [
  { from: 50, label: 'ERROR', color: 31 },
  { from: 40, label: 'WARN ', color: 33 },
  { from: 30, label: 'INFO ', color: 32 },
];

export function formatForTerminal(entry: LogEntry, inColor: boolean): string {
  const { label = 'DEBUG', color = 90 } = TERMINAL_LEVELS.find(({ from }) => entry.level >= from) ?? {};
  const clock = new Date(entry.time).toTimeString().slice(0, 8);
  const prefix = inColor ? `\x1b[90m${clock} \x1b[${color}m${label}\x1b[0m` : `${clock} ${label}`;
  return `${prefix} ${formatEntry(entry)}\n`;
}
