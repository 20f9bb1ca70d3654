import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { LogFile, type Position } from './file.js';

/** lpreserver adds `.old`, newsyslog and logrotate a number or a date. Compressed copies are not read. */
const ROTATED_SUFFIX = /^[.-](old|[\d-]+)$/;

/**
 * Finds the file that holds `position` now, which after a rotation is a copy beside `path`. Returns it open at
 * that position, and after it any copies made since, oldest first. Empty when no file holds it.
 */
export async function findUnread(path: string, position: Position): Promise<LogFile[]> {
  const current = await LogFile.open(path);
  const copies = await openCopies(path);
  const files = current ? [current, ...copies] : copies;

  const matching: LogFile[] = [];
  for (const file of files) {
    // Every file matches at its very start, so there only the inode can tell.
    const mayMatch = position.offset > 0 || file.inode === position.inode;
    if (mayMatch && (await file.seek(position))) matching.push(file);
  }
  const found = matching.find((file) => file.inode === position.inode) ?? matching[0];

  const unread = found ? [found] : [];
  if (found && found !== current) {
    const later = copies.filter((file) => file.modifiedAtMs > found.modifiedAtMs && !matching.includes(file));
    unread.push(...later.sort((a, b) => a.modifiedAtMs - b.modifiedAtMs));
  }
  await Promise.all(files.filter((file) => !unread.includes(file)).map((file) => file.close()));
  return unread;
}

async function openCopies(path: string): Promise<LogFile[]> {
  const [folder, name] = [dirname(path), basename(path)];
  const entries = await readdir(folder).catch(() => []);
  const copies = await Promise.all(
    entries
      .filter((entry) => entry.startsWith(name) && ROTATED_SUFFIX.test(entry.slice(name.length)))
      .map((entry) => LogFile.open(join(folder, entry)).catch(() => undefined)),
  );
  return copies.filter((copy) => copy !== undefined);
}
