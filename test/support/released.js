// The released Deckhand, built from git history: what it stored and started must work with today's build.
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { execa, execaSync } from 'execa';
import { ROOT } from './install.js';

/** Storage format 1. */
const COMMIT = '9c0c47c';
/** Below node_modules, where it finds today's packages. */
const CACHE = join(ROOT, 'node_modules/.cache/released');

/** For tap's `skip` option. */
export const withoutReleased =
  !existsSync(join(CACHE, COMMIT)) &&
  execaSync('git', ['cat-file', '-e', `${COMMIT}^{commit}`], { cwd: ROOT, reject: false }).failed &&
  `the git history does not have ${COMMIT}`;

/** Resolves to its `dist/main.js`, for the `main` of `startDaemon`. It is built once. */
export async function releasedMain() {
  const folder = join(CACHE, COMMIT);
  if (!existsSync(folder)) {
    mkdirSync(CACHE, { recursive: true });
    const draft = mkdtempSync(`${folder}-`);
    await execa('git', ['archive', COMMIT], { cwd: ROOT }).pipe('tar', ['-xf', '-', '-C', draft]);
    await execa(process.execPath, [join(draft, 'scripts/build.js')]);
    try {
      renameSync(draft, folder);
    } catch {
      // Another test was quicker.
      rmSync(draft, { recursive: true });
    }
  }
  return join(folder, 'dist/main.js');
}
