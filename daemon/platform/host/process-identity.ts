// A stored pid proves nothing: it is reused after an exit or a reboot, and a copied state directory holds the
// original's. Before adopting or signalling one, check when the process started and which folder it belongs to.
import { readFileSync, statSync } from 'node:fs';
import { uptime } from 'node:os';
import { errorCode } from '../../common/errors.js';
import { ProgramFailed, runProgram } from './run.js';

/** USER_HZ, which is the same on every Linux that Node runs on. */
const TICKS_PER_SECOND = 100;
/** ps counts whole seconds, and a caller notes the uptime just before it forks. */
const START_TOLERANCE_SECONDS = 3;

/** Names one process within one boot. */
export interface ProcessIdentity {
  readonly pid: number;
  /** `os.uptime()` when it started, which no step of the clock changes. */
  readonly uptime: number;
}

export interface LiveProcess extends ProcessIdentity {
  readonly parent: number;
  /** Of its program, as the kernel has cut it. */
  readonly name: string;
}

function readFromProc(pid: number): LiveProcess | undefined {
  let text: string;
  try {
    text = readFileSync(`/proc/${pid}/stat`, 'latin1');
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ESRCH') return undefined;
    throw error;
  }
  const nameEnd = text.lastIndexOf(')');
  const fields = text.slice(nameEnd + 2).split(' ');
  if (fields[0] === 'Z' || fields[0] === 'X') return undefined;
  const name = text.slice(text.indexOf('(') + 1, nameEnd);
  return { pid, parent: Number(fields[1]), name, uptime: Number(fields[19]) / TICKS_PER_SECOND };
}

async function readFromPs(pid: number): Promise<LiveProcess | undefined> {
  const columns = ['stat=', 'ppid=', 'etimes=', 'comm='].flatMap((column) => ['-o', column]);
  const result = await runProgram('ps', [...columns, '-p', String(pid)], { allowFailure: true });
  const [, state, parent, age, name = ''] = /^\s*(\S+)\s+(\d+)\s+(\d+)\s+(.*)/.exec(result.stdout) ?? [];
  if (state === undefined) {
    // Finding nothing is a silent exit with 1.
    if (result.exitCode === 1 && result.stderr.trim() === '') return undefined;
    throw new ProgramFailed('ps', result);
  }
  if (state.startsWith('Z')) return undefined;
  return { pid, parent: Number(parent), name: name.trim(), uptime: uptime() - Number(age) };
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

/** Undefined for a process that has ended. Rejects if the host does not tell, which must not count as ended. */
export async function readProcess(pid: number): Promise<LiveProcess | undefined> {
  if (!Number.isInteger(pid) || pid <= 0 || !exists(pid)) return undefined;
  return process.platform === 'linux' ? readFromProc(pid) : await readFromPs(pid);
}

export function isSameProcess(a: ProcessIdentity, b: ProcessIdentity): boolean {
  return a.pid === b.pid && Math.abs(a.uptime - b.uptime) <= START_TOLERANCE_SECONDS;
}

/** Within one boot, the same for every path to a folder, and different for a copy of it. */
export function folderId(path: string): string {
  const { dev, ino } = statSync(path, { bigint: true });
  return `${dev}:${ino}`;
}

/** The `folderId` of a process's working folder, where the host shows it. */
export function workingFolderId(pid: number): string | undefined {
  try {
    return process.platform === 'linux' ? folderId(`/proc/${pid}/cwd`) : undefined;
  } catch {
    return undefined;
  }
}
