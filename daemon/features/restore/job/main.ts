// The program of a restore job. It copies into a private folder beside the destination, and moves the copy into
// place only when it is whole.
import { randomBytes } from 'node:crypto';
import { mkdirSync, rmdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { errorMessage } from '../../../common/errors.js';
import { quote } from '../../../common/phrase.js';
import { copyEntry } from './copy.js';
import { enterNew, enterParent, moveUp } from './destination.js';
import type { RestoreOrder } from './order.js';

const COPY = 'copy';

async function restore(order: RestoreOrder, signal: AbortSignal): Promise<void> {
  const { root, components, destination, overwrite } = order;
  const name = enterParent(order);
  const staging = `.deckhand-restore-${randomBytes(6).toString('hex')}`;
  enterNew(staging);
  try {
    mkdirSync(COPY);
    const entry = components.at(-1) ?? '.';
    await copyEntry(join(root, ...components.slice(0, -1)), entry, COPY, signal);
    const aside = moveUp(join(COPY, entry), name, overwrite);
    if (aside !== undefined) console.log(`What was there is now beside it, as ${quote(aside, 300)}`);
    console.log(`Restored ${quote(destination, 4096)}`);
  } finally {
    rmSync(COPY, { recursive: true, force: true });
    process.chdir('..');
    rmdirSync(staging);
  }
}

const stopping = new AbortController();
process.on('SIGTERM', () => stopping.abort());
await restore(JSON.parse(process.argv[2] ?? '') as RestoreOrder, stopping.signal).catch((error: unknown) => {
  console.error(errorMessage(error));
  process.exitCode = 1;
});
