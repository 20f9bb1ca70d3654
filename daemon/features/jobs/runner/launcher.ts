// Runs one command as another account or at another priority, and stays to pass on its exit code.
// Node can give a child a uid, but neither the account's groups nor a priority.
import { spawn } from 'node:child_process';
import { writeSync } from 'node:fs';
import { setPriority, userInfo } from 'node:os';
import { errorCode, errorMessage } from '../../../common/errors.js';
import type { JobOptions } from '../types.js';
import { CANNOT_RUN, type Exit, signalExit, spawnFailure } from './exit.js';

/** The job's variables come behind this, so that LD_PRELOAD or NODE_OPTIONS never act on a process of root's. */
const PREFIX = 'JOB_ENV_';

function leave({ code, failure }: Exit): never {
  if (failure !== undefined) writeSync(2, `${failure}\n`);
  process.exit(code);
}

function must<Result>(what: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    return leave({ code: CANNOT_RUN, failure: `The job cannot ${what}: ${errorMessage(error)}` });
  }
}

/** Gives the account's own variables. */
function become(user: string): Record<string, string> {
  const posix = process as Required<typeof process> & { initgroups(user: string, gid: number): void };
  // userInfo knows only the effective user.
  posix.seteuid(user);
  const { uid, gid, homedir, username } = userInfo();
  posix.seteuid(posix.getuid());
  posix.initgroups(username, gid);
  posix.setgid(gid);
  posix.setuid(uid);
  return { HOME: homedir, USER: username, LOGNAME: username };
}

// It would start Node's debugger.
process.on('SIGUSR1', () => {});

const [options = '{}', program = '', ...args] = process.argv.slice(2);
const { user, nice, cwd = '/' } = JSON.parse(options) as JobOptions;
if (nice !== undefined) must(`take the nice value ${nice}`, () => setPriority(nice));
const env = user === undefined ? {} : must(`run as ${user}`, () => become(user));
for (const [name, value = ''] of Object.entries(process.env))
  if (name.startsWith(PREFIX)) env[name.slice(PREFIX.length)] = value;
must(`enter ${cwd}`, () => process.chdir(cwd));

const child = must(`start ${program}`, () => spawn(program, args, { env, stdio: 'inherit' }));
child.on('error', (error) =>
  leave(spawnFailure(program, { cwd, path: env.PATH }, { code: errorCode(error), message: error.message })),
);
child.on('exit', (code, signal) =>
  leave(signal === null ? { code: code ?? CANNOT_RUN } : signalExit(signal)),
);
// The command gets what is sent to the process group, and decides whether that ends it.
for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP', 'SIGQUIT', 'SIGUSR2']) process.on(signal, () => {});
