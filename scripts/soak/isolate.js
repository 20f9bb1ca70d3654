// Runs a campaign in namespaces of its own, so that it can mount and kill freely and leaves nothing behind.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { execa } from 'execa';
import { scratchFolder } from '../../test/support/folders.js';
import { withoutFaketime } from '../../test/support/wrong-clock.js';
import { withoutZfs } from '../../test/support/zfs.js';

export const ROOT = join(import.meta.dirname, '../..');

const NAMESPACES = ['--mount', '--net', '--ipc', '--pid', '--fork', '--kill-child', '--mount-proc'];
const SET_UP = 'ip link set lo up && mount -t tmpfs tmpfs /dev/shm';

/** False where a campaign can run. */
export const whyNotIsolated =
  (spawnSync('unshare', [...NAMESPACES, 'sh', '-c', SET_UP]).status !== 0 &&
    'needs root on Linux, with namespaces and iproute2') ||
  ((withoutZfs || withoutFaketime) && `cannot run: ${withoutZfs || withoutFaketime}`);

/** Resolves to `{ findings, counts }`. `root` is the project whose build is tried. */
export async function runIsolated(plan, { root = ROOT, onLine = () => undefined } = {}) {
  // The shell stays as process 1, to collect orphans. When it ends, the kernel ends all the others.
  const script = `${SET_UP} && mount -t tmpfs -o mode=711 tmpfs "$TMPDIR" && "$@"; exit $?`;
  const campaign = [process.execPath, join(root, 'scripts/soak/campaign.js'), JSON.stringify(plan)];
  const child = execa('unshare', [...NAMESPACES, 'sh', '-c', script, 'sh', ...campaign], {
    env: { TMPDIR: scratchFolder(), NODE_OPTIONS: '' },
    buffer: { stdout: false },
    killSignal: 'SIGKILL',
    reject: false,
  });
  let result;
  for await (const line of createInterface(child.stdout)) {
    if (line.startsWith('{')) result = JSON.parse(line);
    else onLine(line);
  }
  const { stderr } = await child;
  if (result === undefined) throw new Error(`The campaign itself failed:\n${stderr}`);
  return result;
}
