import { runUnlessStuck } from './run-unless-stuck.js';

const TIMEOUT_MS = 20_000;

export interface FileSystem {
  readonly mount: string;
  readonly device: string;
  readonly type: string;
  readonly size_bytes: number;
  readonly used_bytes: number;
  /** Below 0 on UFS once root has written into the reserve. */
  readonly available_bytes: number;
  /** As `df` counts it: of the space that an ordinary user can reach. */
  readonly used_percent: number;
}

const ROW = /^(\S.{0,1024}?) +(\S+) +(\d{1,20}) +(\d{1,20}) +(-?\d{1,20}) +(?:-?\d+%|-) +(\/.*)$/;

/** Reads `df -kPT`. systeminformation's reader drops a row with a negative Avail, and adds snapshots to datasets. */
export function parseDf(output: string): FileSystem[] {
  return output.split('\n').flatMap((line) => {
    const [, device, type = '', size, used, available, mount = ''] = ROW.exec(line) ?? [];
    if (device === undefined) return [];
    const reachable = Math.max(1, Number(used) + Number(available));
    return {
      mount,
      device,
      type,
      size_bytes: Number(size) * 1024,
      used_bytes: Number(used) * 1024,
      available_bytes: Number(available) * 1024,
      used_percent: Math.ceil((100 * Number(used)) / reachable),
    };
  });
}

/** `local` leaves out network mounts, where `df` hangs when the server is gone. */
export async function listFileSystems(which: 'all' | 'local'): Promise<FileSystem[]> {
  const options = { timeoutMs: TIMEOUT_MS, allowFailure: true };
  // It exits with 1 over a single mount that it may not read, such as a user's FUSE mount.
  const { stdout, stderr } = await runUnlessStuck(
    `df ${which}`,
    'df',
    [which === 'all' ? '-kPT' : '-klPT'],
    options,
  );
  const rows = parseDf(stdout);
  if (rows.length === 0) throw new Error(`df lists no file system. ${stderr}`.trim());
  return rows;
}
