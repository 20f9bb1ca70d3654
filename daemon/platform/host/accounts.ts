import { runProgram } from './run.js';

const LOOKUP_TIMEOUT_MS = 10_000;

/** Never an option, and never a number, which id(1) would take for a uid. Directories add `@` and `\`. */
const ACCOUNT_NAME = /^(?!\d+$)[\p{L}\p{N}_][\p{L}\p{N}_.@\\$-]{0,255}$/u;

export interface HostAccount {
  readonly name: string;
  readonly uid: number;
  readonly groups: readonly string[];
}

export function isAccountName(name: string): boolean {
  return ACCOUNT_NAME.test(name);
}

/** Asks id(1), and so every source that the host uses: files, LDAP, NIS. */
export async function findAccount(name: string): Promise<HostAccount | undefined> {
  if (!isAccountName(name)) return undefined;
  const result = await runProgram('id', [name], { allowFailure: true, timeoutMs: LOOKUP_TIMEOUT_MS });
  return result.exitCode === 0 ? parseId(name, result.stdout) : undefined;
}

/** Reads the format that POSIX fixes. `id -Gn` would make a member of `sudo` of one in a group called `no sudo`. */
export function parseId(name: string, output: string): HostAccount | undefined {
  const [, uid, groups] = /^uid=(\d+)\b.*? groups=(.*?)(?: context=\S+)?$/.exec(output.trimEnd()) ?? [];
  if (uid === undefined || groups === undefined) return undefined;
  return {
    name,
    uid: Number(uid),
    groups: groups.split(',').flatMap((group) => /^\d+\((.*)\)$/.exec(group)?.[1] ?? []),
  };
}
