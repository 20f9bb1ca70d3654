import { errorCode, Refusal } from '../../../common/errors.js';
import { runProgram } from '../run.js';

/** Each value as `ps` shows it. */
export interface ProcessRow {
  readonly pid: string;
  readonly username: string;
  readonly threads: string;
  readonly priority: string;
  readonly nice: string;
  readonly virtualKibibytes: string;
  readonly residentKibibytes: string;
  readonly state: string;
  readonly processor: string;
  readonly time: string;
  readonly cpuPercent: string;
  readonly command: string;
}

const MAX_COMMAND_CHARACTERS = 256;

/** Arguments can hold secrets, so they are read only `withArguments`. */
export async function listProcesses(withArguments: boolean): Promise<ProcessRow[]> {
  // Linux cuts user names at 8 characters unless it is given a width.
  const [user, processor] = process.platform === 'linux' ? ['user:32', 'psr'] : ['user', 'cpu'];
  const command = withArguments ? 'args' : 'ucomm';
  const columns = [
    'pid',
    user,
    'nlwp',
    'pri',
    'nice',
    'vsz',
    'rss',
    'state',
    processor,
    'time',
    'pcpu',
    command,
  ];
  // On FreeBSD all that follows a `=` is the title, so each column needs an option of its own.
  const { stdout } = await runProgram('ps', [
    '-A',
    '-ww',
    ...columns.flatMap((column) => ['-o', `${column}=`]),
  ]);
  return stdout
    .split('\n')
    .filter((line) => line.trim() !== '')
    .map(parseRow);
}

function parseRow(line: string): ProcessRow {
  const words = line
    .slice(0, 2 * MAX_COMMAND_CHARACTERS)
    .trim()
    .split(/\s+/);
  const next = (): string => words.shift() ?? '';
  return {
    pid: next(),
    username: next(),
    threads: next(),
    priority: next(),
    nice: next(),
    virtualKibibytes: next(),
    residentKibibytes: next(),
    state: next(),
    processor: next(),
    time: next(),
    cpuPercent: next(),
    command: words.join(' ').slice(0, MAX_COMMAND_CHARACTERS),
  };
}

export function signalProcess(pid: number, signal: NodeJS.Signals): void {
  // To kill(2), 0 and negative numbers mean whole groups of processes.
  if (pid <= 1) throw new Refusal('invalid', `"pid" must be above 1, and is ${pid}`);
  if (pid === process.pid)
    throw new Refusal('invalid', `Process ${pid} is this daemon; stop its service instead`);
  try {
    process.kill(pid, signal);
  } catch (cause) {
    const code = errorCode(cause);
    if (code === 'ESRCH') throw new Refusal('notFound', `No process has the id ${pid}`, { cause });
    if (code === 'EPERM')
      throw new Refusal('forbidden', `The daemon's account may not signal process ${pid}`, { cause });
    throw cause;
  }
}
