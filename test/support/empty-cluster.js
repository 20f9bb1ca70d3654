// initdb takes longer than a daemon's start, so a run of the tests does it once. A test that names its own
// STATE_DIR, or runs by itself, sees a true first start.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync } from 'node:fs';
import { promisify } from 'node:util';
import { prepareCluster } from '../../dist/platform/store/cluster/layout.js';
import { scratchFolder } from './folders.js';

export async function makeEmptyCluster() {
  process.env.TEST_EMPTY_CLUSTER = (await prepareCluster(scratchFolder(), '')).dataDir;
}

export async function copyEmptyCluster(stateDir) {
  const original = process.env.TEST_EMPTY_CLUSTER;
  if (original === undefined || existsSync(stateDir)) return;
  mkdirSync(stateDir, { mode: 0o700 });
  await promisify(execFile)('cp', ['-Rp', original, stateDir]);
}
