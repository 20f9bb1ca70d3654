// The runner process, which starts the commands of jobs and outlives the daemon.
import { mkdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { RUNNER_VERSION } from '../protocol.js';
import { LOGS_FOLDER, PIPES_FOLDER, RECORDS_FOLDER, runnerSocket } from '../spool.js';
import { Runner } from './runner.js';

// Nobody reads the runner's stacks, and execa collects one for each command.
Error.stackTraceLimit = 0;

const [spool = '', idleMs] = process.argv.slice(2);
// Relative paths stay short enough for a unix socket.
process.chdir(spool);
// For the jobs, which must not inherit the daemon's strict one. The spool itself is closed to others.
process.umask(0o022);

const runner = new Runner(Number(idleMs));

// Binding fails while another runner of this version lives, so the spool is ours from here on.
createServer((socket) => runner.serve(socket)).listen(runnerSocket(RUNNER_VERSION), () => {
  rmSync(PIPES_FOLDER, { recursive: true, force: true });
  for (const folder of [LOGS_FOLDER, PIPES_FOLDER, RECORDS_FOLDER]) mkdirSync(folder, { recursive: true });
});
