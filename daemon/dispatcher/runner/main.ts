// The runner process. The daemon starts it in the spool, which keeps its paths short enough for a unix socket.
import { mkdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { LOGS_FOLDER, PIPES_FOLDER, RECORDS_FOLDER, RUNNER_SOCKET } from '../spool.js';
import { Runner } from './runner.js';

// Nobody reads the runner's stacks, and execa collects one for each command.
Error.stackTraceLimit = 0;

const runner = new Runner(Number(process.argv[2]));

// Binding fails while another runner lives, so the spool is ours from here on.
createServer((socket) => runner.serve(socket)).listen(RUNNER_SOCKET, () => {
  rmSync(PIPES_FOLDER, { recursive: true, force: true });
  for (const folder of [LOGS_FOLDER, PIPES_FOLDER, RECORDS_FOLDER]) mkdirSync(folder, { recursive: true });
});
