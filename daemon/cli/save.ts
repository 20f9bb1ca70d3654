import { createWriteStream, existsSync } from 'node:fs';
import { rename, rm, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import type { TransportResponse } from '../clients/library/transport.js';
import { type Flag, type Invocation, UsageError } from './command.js';

export const FORCE_FLAG: Flag = { help: 'Replace the file if it exists' };

/** Call it before the download starts. `-` is standard output. */
export function checkDestination(file: string, { flags, out }: Invocation): void {
  if (file === '-' && out.isJson) throw new UsageError('--json needs a file to save to');
  if (file !== '-' && !flags.force && existsSync(file))
    throw new Error(`${file} exists; --force replaces it`);
}

export async function sendToStdout({ body }: TransportResponse): Promise<void> {
  await pipeline(body, process.stdout, { end: false });
}

/** The file appears only once it is whole and has passed `verify`. Resolves to its size. */
export async function saveDownload(
  { body }: TransportResponse,
  file: string,
  { mode, verify }: { mode?: number; verify?: (draft: string) => Promise<unknown> } = {},
): Promise<number> {
  const draft = `${file}.${process.pid}.part`;
  try {
    await pipeline(body, createWriteStream(draft, { mode, flags: 'wx', flush: true }));
    await verify?.(draft);
    await rename(draft, file);
    return (await stat(file)).size;
  } finally {
    await rm(draft, { force: true });
  }
}
