import { ProgramFailed, runProgram } from './run.js';

export const IOHYVE = 'iohyve';

// iohyve is a shell script that leaves its arguments unquoted, so they may hold no space and no wildcard.
export const GUEST_NAME = /^[A-Za-z0-9][\w.-]{0,99}$/;
/** The last part also becomes the name of a dataset. */
export const ISO_URL = /^(https?|ftp|file):\/\/[\w.:~%+,=/-]{0,2000}\/\w[\w.:-]{0,199}$/;

export const ISO_NAME = /^\w[\w.:-]{0,199}$/;
/** A pool or a network interface. */
export const SETUP_NAME = /^[A-Za-z][\w.:-]{0,99}$/;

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

/** What iohyve and the programs under it print about a fault after which it may still exit with 0. */
const FAULT = /^(cannot (setup network with|create '|destroy|rename)|(kldload|ifconfig|mv): )/;

async function change(args: readonly string[]): Promise<void> {
  const result = await runProgram(IOHYVE, args, { allowFailure: true });
  // Its own complaints go to standard output.
  const lines = `${result.stderr}\n${result.stdout}`.trim().split('\n');
  const fault = lines.find((line) => FAULT.test(line)) ?? (result.exitCode === 0 ? undefined : lines.at(-1));
  if (fault !== undefined) throw new ProgramFailed(IOHYVE, { ...result, stderr: fault });
}

/** Loads the kernel modules and bridges the interface, now and whenever the service `iohyve` starts. */
export async function setUpNetwork(nic: string): Promise<void> {
  const flags = ['kmod=1', `net=${nic}`];
  await change(['setup', ...flags]);
  await runProgram('sysrc', [`iohyve_flags=${flags.join(' ')}`]);
}

export function setUpPool(pool: string): Promise<void> {
  return change(['setup', `pool=${pool}`]);
}

export function renameIso(source: string, target: string): Promise<void> {
  return change(['renameiso', source, target]);
}

export function removeIso(name: string): Promise<void> {
  return change(['rmiso', name]);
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
