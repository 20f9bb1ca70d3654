import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { isExecutable } from '../programs.js';
import { ProgramFailed } from '../run.js';
import { runUnlessStuck } from '../run-unless-stuck.js';
import { QUERY_TIMEOUT_MS, SERVICE_NAME, type Startup } from './types.js';

/** Those that rc(8) passes over, and the examples that packages leave. */
const SCRATCH_FILE = /\.(OLD|bak|orig|sample|pkgsave)$/;

/** What the text of an rc.d script says about it. */
export interface ScriptFacts {
  readonly description: string;
  readonly variable: string;
  /** The name under which its program writes to syslog, if that is not the script's. */
  readonly program: string;
  /** It has no status, or nothing to stop: newsyslog has a `command`, and so a status that always says "not running". */
  readonly isOneShot: boolean;
  /** It surely leaves a process running. One with a mere `command` may not, as iscsictl shows. */
  readonly isDaemon: boolean;
}

export interface Script extends ScriptFacts {
  readonly name: string;
  readonly path: string;
  readonly startup: Startup;
}

export interface Catalog {
  /** /etc/rc.d, then those of `local_startup`. */
  readonly folders: readonly string[];
  readonly scripts: ReadonlyMap<string, Script>;
}

/** Undefined for a file that does not use rc.subr, which might do anything when asked for its status. */
export function parseScript(text: string): ScriptFacts | undefined {
  if (!/^[^#\r\n]*\brun_rc_command\b/m.test(text)) return undefined;
  const assigned = (variable: string): string | undefined => {
    const match = new RegExp(`^[ \\t]*${variable}=(?:"([^"\\n]*)"|'([^'\\n]*)'|([^\\s;]*))`, 'm').exec(text);
    return match ? (match[1] ?? match[2] ?? match[3]) : undefined;
  };
  const expanded = (variable: string): string =>
    (assigned(variable) ?? '').replace(/\$\{name\}|\$name\b/g, () => assigned('name') ?? '');
  // ip6addrctl is on by default. Its status only prints a table, and fails where there is no IPv6.
  const hasOwnStatus = !['', 'ip6addrctl'].includes(assigned('status_cmd') ?? '');
  // Without a start of its own it runs a command, which rc.conf may name, as for routed.
  const hasProcess =
    !assigned('start_cmd') || Boolean(assigned('procname') ?? assigned('command') ?? assigned('pidfile'));
  const stopsNothing = /^(:|true)$/.test(assigned('stop_cmd') ?? '');
  return {
    description: expanded('desc'),
    variable: expanded('rcvar'),
    program: /^[\w.-]*$/.exec(basename(expanded('procname') || expanded('command')))?.[0] ?? '',
    isOneShot: stopsNothing || !(hasProcess || hasOwnStatus),
    isDaemon: hasOwnStatus || Boolean(assigned('pidfile') ?? assigned('procname')),
  };
}

async function askService(...args: string[]): Promise<string[]> {
  const { stdout } = await runUnlessStuck('service', 'service', args, { timeoutMs: QUERY_TIMEOUT_MS });
  return stdout.split('\n');
}

export async function readCatalog(): Promise<Catalog> {
  const [listing, enabledPaths] = await Promise.all([askService('-v', '-l'), askService('-e')]);
  const enabled = new Set(enabledPaths);
  const folders: string[] = [];
  const scripts = new Map<string, Script>();
  for (const line of listing) {
    const heading = /^From (\/.*):$/.exec(line)?.[1];
    if (heading !== undefined) folders.push(heading);
    const folder = folders.at(-1);
    // service(8) runs the first script of a name.
    if (!folder || !SERVICE_NAME.test(line) || SCRATCH_FILE.test(line) || scripts.has(line)) continue;
    const path = `${folder}/${line}`;
    const facts = isExecutable(path) && parseScript(await readFile(path, 'utf8').catch(() => ''));
    if (!facts) continue;
    const startup = enabled.has(path) ? 'enabled' : facts.variable === '' ? 'static' : 'disabled';
    scripts.set(line, { ...facts, name: line, path, startup });
  }
  if (scripts.size > 0) return { folders, scripts };
  throw new ProgramFailed('service', { stdout: '', stderr: 'it listed no script', exitCode: 0 });
}

/** Changes when a script is installed or removed, or rc.conf is edited. It costs a few stat calls. */
export async function readConfigStamp({ folders }: Catalog): Promise<string> {
  const paths = [...folders];
  for (const etc of folders.map((folder) => dirname(folder))) {
    const overrides = join(etc, 'rc.conf.d');
    const names = await readdir(overrides, { recursive: true }).catch(() => []);
    paths.push(
      join(etc, 'rc.conf'),
      join(etc, 'rc.conf.local'),
      ...names.map((name) => join(overrides, name)),
    );
  }
  const stats = await Promise.all(paths.map((path) => stat(path).catch(() => undefined)));
  return stats.map((found) => `${found?.ctimeMs} ${found?.size}`).join();
}
