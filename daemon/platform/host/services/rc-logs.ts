import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { errorCode } from '../../../common/errors.js';
import type { Script } from './rc-scripts.js';
import type { ServiceLog } from './types.js';

/** Of each file, only so much of its end is searched. */
const TAIL_BYTES = 1024 * 1024;
/** Where FreeBSD's own syslog.conf sends the messages of services. */
const SYSLOG_FILES = ['messages', 'daemon.log', 'auth.log', 'cron', 'maillog'];
/** The sender of a line, in the format of RFC 3164 and of RFC 5424. Sendmail and Postfix add `/` and a part's name. */
const SENDER = /^(?:\w{3} [ \d]\d [\d:]{8} (?:<[\w.]+> )?\S+|<\d+>1 \S+ \S+) ([^\s[:/]+)/;

/** The last whole lines of a file. None if there is no such file. */
export async function readTail(path: string): Promise<string[]> {
  const file = await open(path).catch((error: unknown) => {
    if (errorCode(error) !== 'ENOENT') throw error;
  });
  if (!file) return [];
  try {
    const { size } = await file.stat();
    const start = Math.max(0, size - TAIL_BYTES);
    const { buffer, bytesRead } = await file.read(Buffer.alloc(size - start), 0, size - start, start);
    const lines = buffer.toString('utf8', 0, bytesRead).split('\n');
    return lines.slice(start > 0 ? 1 : 0).filter(Boolean);
  } finally {
    await file.close();
  }
}

/** rc keeps no log of a service, so this gathers its lines from syslog's files and from one of its own name. */
export async function readScriptLogs(
  { name, program }: Script,
  { logFolder, outputFile, lines }: { logFolder: string; outputFile: string; lines: number },
): Promise<ServiceLog[]> {
  // daemon(8) runs many services, so its lines are not surely this one's.
  const senders = program === 'daemon' ? [name] : [name, program];
  const isOwn = (line: string): boolean => senders.includes(SENDER.exec(line)?.[1] ?? ' ');
  const shared = SYSLOG_FILES.map((file) => join(logFolder, file));
  const logs: ServiceLog[] = [];
  for (const source of new Set([...shared, join(logFolder, `${name}.log`), outputFile])) {
    const tail = await readTail(source).catch((error: unknown) => {
      logs.push({ source, lines: [`(This file cannot be read: ${errorCode(error)})`] });
      return [];
    });
    const own = shared.includes(source) ? tail.filter(isOwn) : tail;
    if (own.length > 0) logs.push({ source, lines: own.slice(-lines) });
  }
  return logs;
}
