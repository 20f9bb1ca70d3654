import { type ChildProcessByStdio, spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Writable } from 'node:stream';
import { setTimeout as delay } from 'node:timers/promises';
import { SetupError } from '../../common/errors.js';
import { childEnvironment, findProgram } from './programs.js';
import { runProgram } from './run.js';

const DAEMON_FACILITY = 3;
const MAX_BACKLOG_BYTES = 8 * 1024 * 1024;
const CLOSE_TIMEOUT_MS = 2000;
/** logger splits a longer line into several entries. Only that of util-linux can be told a size. */
const MAX_LINE_BYTES = { utilLinux: 4000, portable: 1000 };

const SEVERITIES = [
  { fromLevel: 60, code: 2, name: 'crit' },
  { fromLevel: 50, code: 3, name: 'err' },
  { fromLevel: 40, code: 4, name: 'warning' },
  { fromLevel: 30, code: 6, name: 'info' },
];
const DEBUG = { code: 7, name: 'debug' };

type LoggerProcess = ChildProcessByStdio<Writable, null, null>;

function shorten(line: string, maxBytes: number): string {
  if (Buffer.byteLength(line) <= maxBytes) return line;
  return `${Buffer.from(line)
    .toString('utf8', 0, maxBytes - 6)
    .replace(/\ufffd$/, '')}...`;
}

/** Writes to syslog through long-lived `logger` processes, since Node cannot open a unix datagram socket. */
export class Syslog {
  readonly #program: string;
  readonly #isUtilLinux: boolean;
  readonly #commonArgs: readonly string[];
  /** By the arguments that set their priority: one for all on Linux, one per severity elsewhere. */
  readonly #loggers = new Map<string, LoggerProcess>();
  #dropped = 0;

  private constructor(program: string, isUtilLinux: boolean, commonArgs: readonly string[]) {
    this.#program = program;
    this.#isUtilLinux = isUtilLinux;
    this.#commonArgs = commonArgs;
  }

  static async open(tag: string, socket: string): Promise<Syslog> {
    const program = findProgram('logger');
    if (program === undefined)
      throw new SetupError('Logging to syslog needs the program logger, which is not installed');
    const { stdout } = await runProgram(program, ['--version'], { allowFailure: true });
    if (!stdout.includes('util-linux')) return new Syslog(program, false, ['-t', `${tag}[${process.pid}]`]);
    const target = socket === '' ? [] : ['--socket', socket];
    return new Syslog(program, true, ['-t', tag, `--id=${process.pid}`, '--size', '4096', ...target]);
  }

  /** `level` is pino's, and `line` holds no line break. */
  write(level: number, line: string): void {
    const severity = SEVERITIES.find(({ fromLevel }) => level >= fromLevel) ?? DEBUG;
    const stdin = this.#logger(this.#isUtilLinux ? '--prio-prefix' : `-pdaemon.${severity.name}`)?.stdin;
    if (stdin === undefined || stdin.writableLength > MAX_BACKLOG_BYTES) {
      this.#dropped++;
      return;
    }
    const text =
      this.#dropped === 0 ? line : `(${this.#dropped} entries were lost while syslog was stuck) ${line}`;
    this.#dropped = 0;
    stdin.write(
      this.#isUtilLinux
        ? `<${DAEMON_FACILITY * 8 + severity.code}>${shorten(text, MAX_LINE_BYTES.utilLinux)}\n`
        : `${shorten(text, MAX_LINE_BYTES.portable)}\n`,
    );
  }

  async close(): Promise<void> {
    const exits = [...this.#loggers.values()].map((logger) => {
      logger.stdin.end();
      return once(logger, 'exit');
    });
    await Promise.race([Promise.allSettled(exits), delay(CLOSE_TIMEOUT_MS)]);
  }

  /** Undefined if the host is too short of something to start one. */
  #logger(priorityArg: string): LoggerProcess | undefined {
    const running = this.#loggers.get(priorityArg);
    if (running !== undefined) return running;
    let logger: LoggerProcess;
    try {
      // Detached, so that a signal to the daemon's process group does not cut off its last lines.
      logger = spawn(this.#program, [...this.#commonArgs, priorityArg], {
        stdio: ['pipe', 'ignore', 'ignore'],
        env: childEnvironment(),
        detached: true,
      });
    } catch {
      return undefined;
    }
    if (logger.pid === undefined) return void logger.on('error', () => undefined);
    const forget = (): boolean =>
      this.#loggers.get(priorityArg) === logger && this.#loggers.delete(priorityArg);
    logger.on('error', forget).on('exit', forget).stdin.on('error', forget);
    this.#loggers.set(priorityArg, logger);
    return logger;
  }
}
