export interface Sysctl {
  readonly name: string;
  readonly value: string;
  /** These two are empty on Linux, which does not say. */
  readonly type: string;
  readonly description: string;
}

/** Without `isPrivileged`, a reading has only what every account of the host may read. */
export interface SysctlReader {
  listWritable(isPrivileged: boolean): Promise<Sysctl[]>;
  /** The sysctl of that name, or all below it. None if there is no such name. */
  read(name: string, isPrivileged: boolean): Promise<Sysctl[]>;
  write(name: string, value: string): Promise<void>;
}

const MAX_NAME_LENGTH = 255;

/** FreeBSD's sysctl(8) takes a name with `=` or `:` for an assignment, and on Linux `//` would lead out of /proc/sys. */
export function isSysctlName(name: string): boolean {
  return name.length <= MAX_NAME_LENGTH && /^[A-Za-z][\w%@+, -]*([./][\w%@+, -]+)*$/.test(name);
}
