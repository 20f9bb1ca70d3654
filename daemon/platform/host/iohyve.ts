import { runProgram } from './run.js';

export const IOHYVE = 'iohyve';

// iohyve is a shell script that leaves its arguments unquoted, so they may hold no space and no wildcard.
export const GUEST_NAME = /^[A-Za-z0-9][\w.-]{0,99}$/;
/** The last part also becomes the name of a dataset. */
export const ISO_URL = /^(https?|ftp|file):\/\/[\w.:~%+,=/-]{0,2000}\/\w[\w.:-]{0,199}$/;

/** The three flags are `YES` or `NO`. */
export interface Guest {
  readonly vmm: string;
  readonly running: string;
  readonly rcboot: string;
  readonly description: string;
}

export async function listGuests(): Promise<Map<string, Guest>> {
  const { stdout } = await runProgram(IOHYVE, ['list']);
  const rows = [...stdout.matchAll(/^(\S+) +(YES|NO) +(YES|NO) +(YES|NO) *(.*)$/gm)];
  return new Map(
    rows.map(([, name = '', vmm = '', running = '', rcboot = '', description = '']) => [
      name,
      { vmm, running, rcboot, description: description.trim() },
    ]),
  );
}

export async function listIsos(): Promise<string[]> {
  const { stdout } = await runProgram(IOHYVE, ['isolist']);
  return stdout.split('\n').slice(1).filter(Boolean);
}

/** fetch(1) shows progress only on a terminal, which script(1) gives it. */
export function fetchCommand(url: string): string[] {
  const terminal = process.platform === 'freebsd' ? ['script', '-q', '/dev/null'] : [];
  return [...terminal, IOHYVE, 'fetch', url];
}

/** The last status of fetch(1), such as `disc1.iso  12% of  650 MB 2345 kBps 04m10s`. */
export function readFetchProgress(output: string): { percent?: number; rate: string } | undefined {
  const statuses = output.slice(-4096).matchAll(/(?:(\d{1,3})% of +\d+ +[kMGT]?B +)?\b(\d+) +([kMGT]?Bps)/g);
  const [, percent, amount, unit] = [...statuses].at(-1) ?? [];
  if (amount === undefined) return undefined;
  return { percent: percent === undefined ? undefined : Number(percent), rate: `${amount} ${unit}` };
}
