import { type Logger, pino } from 'pino';
import { errorCode } from '../../common/errors.js';
import type { Settings } from '../config/schema.js';
import { Syslog } from '../host/syslog.js';
import { formatEntry, formatForTerminal, type LogEntry } from './format.js';

/** `level` is pino's number: 30 info, 40 warn, 50 error. */
export type LogListener = (level: number, line: string) => void;

export interface OpenLog {
  readonly log: Logger;
  readonly onLog: (listener: LogListener) => void;
  /** Resolves when every entry has left this process. */
  readonly close: () => Promise<void>;
}

interface Sink extends Pick<OpenLog, 'close'> {
  write(entry: LogEntry, json: string): void;
}

async function syslogSink(tag: string, socket: string): Promise<Sink> {
  const syslog = await Syslog.open(tag, socket);
  return { write: (entry) => syslog.write(entry.level, formatEntry(entry)), close: () => syslog.close() };
}

function stdoutSink(): Sink {
  const { stdout } = process;
  // A closed pipe or terminal ends a command, but must not end the daemon.
  stdout.removeAllListeners('error').on('error', () => undefined);
  return {
    write: (entry, json) => stdout.write(stdout.isTTY ? formatForTerminal(entry, stdout.hasColors()) : json),
    close: () => new Promise((resolve) => stdout.write('', () => resolve())),
  };
}

/** Only what describes the fault: a database error's other fields quote the values of the row. */
function describeError(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const cause = error.cause instanceof Error ? error.cause.message : undefined;
  return { message: error.message, code: errorCode(error), cause, stack: error.stack };
}

export async function openLog(
  settings: Pick<Settings, 'LOG' | 'LOG_LEVEL' | 'SYSLOG_SOCKET'>,
  tag = 'deckhand',
): Promise<OpenLog> {
  const options = {
    level: settings.LOG_LEVEL,
    base: null,
    serializers: { err: describeError, error: describeError },
    redact: ['password', 'token', 'authorization'],
  };
  const sink = settings.LOG === 'syslog' ? await syslogSink(tag, settings.SYSLOG_SOCKET) : stdoutSink();
  const listeners: LogListener[] = [];
  const write = (json: string): void => {
    const entry = JSON.parse(json) as LogEntry;
    sink.write(entry, json);
    for (const listener of listeners) listener(entry.level, formatEntry(entry));
  };
  return { log: pino(options, { write }), onLog: (listener) => listeners.push(listener), close: sink.close };
}
