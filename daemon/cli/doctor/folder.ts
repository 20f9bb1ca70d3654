import { accessSync, constants, existsSync, statfsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { formatBytes } from '../../common/human.js';
import { type Finding, ok, problem } from './finding.js';

function nearestExisting(path: string): string {
  return existsSync(path) ? path : nearestExisting(dirname(path));
}

/** Whether the daemon could make the folder of a setting, and write `minFreeBytes` to it. */
export function checkFolder(
  setting: string,
  folder: string,
  minFreeBytes: number,
  makeRoom = 'Make room',
): Finding {
  const existing = nearestExisting(folder);
  if (!statSync(existing).isDirectory())
    return problem(`${existing} is not a folder`, `Set another ${setting}`);
  try {
    accessSync(existing, constants.W_OK | constants.X_OK);
  } catch {
    return problem(`You cannot write to ${existing}`, `Run this as the daemon's user, or set ${setting}`);
  }
  const { bavail, bsize } = statfsSync(existing);
  const message = `${folder}${existing === folder ? '' : ' will be made'}, ${formatBytes(bavail * bsize)} free`;
  return bavail * bsize >= minFreeBytes ? ok(message) : problem(message, makeRoom);
}
