import { errorMessage } from '../../../common/errors.js';
import { ProgramTimedOut } from '../run.js';
import { runUnlessStuck } from '../run-unless-stuck.js';
import { at, listAt, readSmartReport, type SelfTestKind, type SmartReport, textAt } from './smart-report.js';
import type { SmartTarget } from './types.js';

/** The exit status is a bit mask. These three say that a command failed; the higher ones judge the disk. */
const COMMAND_FAILED = 0b111;

export type SmartAnswer =
  | { readonly state: 'read'; readonly report: SmartReport; readonly type: string }
  | { readonly state: 'asleep' }
  | { readonly state: 'failed' | 'hung'; readonly error: string };

function parseJson(output: string): unknown {
  try {
    return JSON.parse(output);
  } catch {
    return undefined;
  }
}

function messagesOf(json: unknown): string {
  return listAt(json, 'smartctl.messages')
    .map((message) => textAt(message, 'string'))
    .join('; ')
    .slice(0, 500);
}

/** A sleeping disk exits with 2, like one that cannot be opened. Only the message tells them apart. */
function isAsleep(json: unknown): boolean {
  return /Device is in .{1,40} mode/.test(messagesOf(json));
}

export function parseSmartAnswer(output: string): SmartAnswer {
  const json = parseJson(output);
  if (at(json, 'smartctl') === undefined)
    return { state: 'failed', error: 'smartctl printed no JSON. It must be version 7.0 or later' };
  if (isAsleep(json)) return { state: 'asleep' };
  const report = readSmartReport(json);
  if (report) return { state: 'read', report, type: textAt(json, 'device.type') };
  return { state: 'failed', error: messagesOf(json) || 'The disk gives no SMART data' };
}

async function run({ path, type }: SmartTarget, args: readonly string[], timeoutMs: number): Promise<string> {
  const all = ['--json=c', ...args, ...(type === '' ? [] : [`--device=${type}`]), path];
  return (
    await runUnlessStuck(`smartctl ${path} ${type}`, 'smartctl', all, { timeoutMs, allowFailure: true })
  ).stdout;
}

/** Never rejects, and leaves a sleeping disk asleep. */
export async function readSmart(target: SmartTarget, timeoutMs: number): Promise<SmartAnswer> {
  try {
    return parseSmartAnswer(await run(target, ['--nocheck=standby', '--all'], timeoutMs));
  } catch (error) {
    return { state: error instanceof ProgramTimedOut ? 'hung' : 'failed', error: errorMessage(error) };
  }
}

/** The disk runs the test by itself. Resolves to false if it sleeps and may not be woken. */
export async function startSelfTest(
  target: SmartTarget,
  kind: SelfTestKind,
  { mayWake, timeoutMs }: { mayWake: boolean; timeoutMs: number },
): Promise<boolean> {
  const json = parseJson(
    await run(target, [...(mayWake ? [] : ['--nocheck=standby']), `--test=${kind}`], timeoutMs),
  );
  if (isAsleep(json)) return false;
  const status = at(json, 'smartctl.exit_status');
  if (typeof status === 'number' && (status & COMMAND_FAILED) === 0) return true;
  throw new Error(messagesOf(json) || 'smartctl could not start the self-test');
}

/** The disks behind RAID controllers, which the kernel does not show. The scan opens none of them. */
export async function scanControllers(timeoutMs: number): Promise<SmartTarget[]> {
  const { stdout } = await runUnlessStuck('smartctl scan', 'smartctl', ['--json=c', '--scan'], { timeoutMs });
  return listAt(parseJson(stdout), 'devices')
    .map((device) => ({ path: textAt(device, 'name'), type: textAt(device, 'type') }))
    .filter(({ path, type }) => path.startsWith('/') && isBehindController(type));
}

/** Such types carry the number of a port, as in `megaraid,3`. */
export function isBehindController(type: string): boolean {
  return /(megaraid|3ware|areca|cciss|aacraid|hpt|sssraid|jmb39x[\w-]*),/.test(type);
}
