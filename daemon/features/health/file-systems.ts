import { errorMessage } from '../../common/errors.js';
import { listFileSystems } from '../../platform/host/file-systems.js';
import type { FileSystem, SystemState } from './types.js';

/** The fullest ones are kept, so that thousands of datasets or containers do not swell every reading. */
const MAX_FILE_SYSTEMS = 100;

/** Always full, or another view of a file system that is listed anyway. */
const UNWATCHED_TYPES =
  /^(devfs|fdescfs|procfs|linprocfs|linsysfs|efivarfs|nullfs|squashfs|erofs|iso9660|cd9660|udf|fuse\.snapfuse)$/;
const MEMORY_TYPES = /tmpfs|ramfs|rootfs|unionfs/;

export type FileSystemsState = Pick<SystemState, 'file_systems' | 'file_systems_error'>;

function isWatched({ type, size_bytes, mount, device }: FileSystem): boolean {
  if (size_bytes === 0 || UNWATCHED_TYPES.test(type) || mount.includes('/.zfs/')) return false;
  return !MEMORY_TYPES.test(type) || mount === '/' || device.includes('/');
}

export function selectFileSystems(rows: readonly FileSystem[], last: readonly FileSystem[]): FileSystem[] {
  // One that was among the fullest stays for another reading, which shows that it has room again.
  const before = new Map(last.map(({ mount, used_percent }) => [mount, used_percent]));
  const rank = ({ mount, used_percent }: FileSystem): number =>
    Math.max(used_percent, before.get(mount) ?? 0);
  // Of several mounts on one folder, the last is the one in use.
  return [...new Map(rows.map((row) => [row.mount, row])).values()]
    .filter(isWatched)
    .sort((a, b) => rank(b) - rank(a))
    .slice(0, MAX_FILE_SYSTEMS)
    .sort((a, b) => (a.mount < b.mount ? -1 : 1));
}

/** Never rejects. When `df` fails, the local file systems are tried, and after that the `last` ones stand. */
export async function readFileSystems(last: readonly FileSystem[]): Promise<FileSystemsState> {
  try {
    return { file_systems: selectFileSystems(await listFileSystems('all'), last), file_systems_error: '' };
  } catch (error) {
    const local = await listFileSystems('local').catch(() => undefined);
    return {
      file_systems: local ? selectFileSystems(local, last) : last,
      file_systems_error: errorMessage(error),
    };
  }
}
