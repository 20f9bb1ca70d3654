import { mkdtempSync, rmSync, chmodSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const made = [];
// At exit, so that it comes after every teardown that stops a user of the folder.
process.on('exit', () => {
  for (const folder of made) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
});

/** A new folder with a short path, which PostgreSQL's account can pass through. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'dh-'));
  chmodSync(folder, 0o711);
  made.push(folder);
  return folder;
}
