import { ProgramFailed, runProgram } from '../run.js';
import type { Sysctl, SysctlReader } from './sysctl.js';

const NOBODY = 65_534;
const DESCRIBED =
  /^([^\s:][^:]*): (node|integer|string|opaque|unknown|(?:unsigned )?long(?: integer)?|unsigned integer|u?int\d+_t):(?: (.*))?$/;

/** Joins `sysctl -dt` and plain `sysctl`. A value may have many lines, so only a known name begins a new one. */
export function parseSysctls(descriptions: string, values: string): Sysctl[] {
  const known = new Map<string, { type: string; description: string }>();
  for (const line of descriptions.split('\n')) {
    const [, name, type = '', description = ''] = DESCRIBED.exec(line) ?? [];
    if (name !== undefined) known.set(name, { type, description: description.trim() });
  }
  const entries: { name: string; lines: string[]; type: string; description: string }[] = [];
  for (const line of values.split('\n')) {
    const [name = ''] = line.split(':', 1);
    const about = line.startsWith(`${name}:`) && known.get(name);
    if (about) entries.push({ name, lines: [line.slice(name.length + 2)], ...about });
    else entries.at(-1)?.lines.push(line);
  }
  return entries.map(({ lines, ...entry }) => ({
    ...entry,
    value: lines.join('\n').replace(/^\n+|(?<!\n)\n+$/g, ''),
  }));
}

async function read(args: readonly string[], isPrivileged: boolean): Promise<Sysctl[]> {
  const account = isPrivileged || process.getuid?.() !== 0 ? {} : { uid: NOBODY, gid: NOBODY };
  const [descriptions, values] = await Promise.all([
    runProgram('sysctl', ['-dt', ...args], account),
    runProgram('sysctl', args, account),
  ]);
  return parseSysctls(descriptions.stdout, values.stdout);
}

export const freebsdSysctls: SysctlReader = {
  async listWritable(isPrivileged) {
    const all = await read(['-aW'], isPrivileged);
    if (all.length > 0) return all;
    throw new ProgramFailed('sysctl', { stdout: '', stderr: 'it listed nothing', exitCode: 0 });
  },

  // With -i, a name that does not exist gives no output and no failure.
  read: (name, isPrivileged) => read(['-i', name], isPrivileged),

  async write(name, value) {
    // sysctl(8) strips spaces in front, and then one pair of quotes.
    await runProgram('sysctl', [`${name}=${/^[\s"']/.test(value) ? `"${value}"` : value}`]);
  },
};
