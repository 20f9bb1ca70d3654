import { errorCode, errorMessage } from '../../../common/errors.js';
import type { ProgramResult } from '../run.js';
import { runUnlessStuck } from '../run-unless-stuck.js';
import type { Script } from './rc-scripts.js';
import { QUERY_TIMEOUT_MS } from './types.js';

const MAX_DETAIL = 300;
/** rc.subr exits with 1. Scripts that pass on a program's code may give LSB's 3. The shell gives 2 for a broken rc.conf. */
const NOT_RUNNING_CODES = [1, 3];

export interface ScriptStatus {
  readonly answer: 'running' | 'not_running' | 'no_status' | 'unknown';
  readonly detail: string;
  readonly pids: readonly number[];
}

export function parseStatus({ stdout, stderr, exitCode }: ProgramResult): ScriptStatus {
  if (/unknown directive/.test(stderr)) return { answer: 'no_status', detail: '', pids: [] };
  // A script that is not enabled says so and exits with 0, without having looked.
  const lines = stdout.split('\n').filter((line) => line.trim() !== '');
  const said = lines.filter((line) => !line.startsWith("Cannot '"));
  const words = said.length > 0 ? said : [...lines, stderr];
  const detail = words.join(' ').replace(/\s+/g, ' ').trim().slice(0, MAX_DETAIL);
  const pids = [...stdout.matchAll(/running (?:as pid|\(PID:) (\d[\d ]*)/g)].flatMap(([, list = '']) =>
    list.trim().split(/ +/).map(Number),
  );
  const hasNotLooked = said.length === 0 && lines.length > 0;
  // Some scripts of their own print this and still exit with 0.
  const isDown = exitCode === 0 ? /\bis not running\b/.test(stdout) : NOT_RUNNING_CODES.includes(exitCode);
  // rc.subr's `err`, with which a script gives up before it has looked.
  if (isDown && !stderr.includes(': ERROR: ')) return { answer: 'not_running', detail, pids };
  if (exitCode === 0 && !hasNotLooked) return { answer: 'running', detail, pids };
  return { answer: 'unknown', detail: detail || `status exited with ${exitCode}`, pids };
}

/** With `one` in front, a script works although it is not enabled. Sendmail's then also acts on what is switched off. */
export function commandFor({ startup }: Pick<Script, 'startup'>, verb: string): string {
  return startup === 'enabled' ? verb : `one${verb}`;
}

export async function readStatus(script: Script): Promise<ScriptStatus> {
  if (script.isOneShot) return { answer: 'no_status', detail: '', pids: [] };
  const args = [script.name, commandFor(script, 'status')];
  const options = { timeoutMs: QUERY_TIMEOUT_MS, allowFailure: true };
  try {
    return parseStatus(await runUnlessStuck(`service ${script.name}`, 'service', args, options));
  } catch (error) {
    return { answer: 'unknown', detail: errorMessage(error), pids: [] };
  }
}

export function exists(pid: number): boolean {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}
