#!/usr/bin/env node
import { runCommandLine } from './cli/run.js';

// A reader such as head has seen enough. Exit as SIGPIPE, which Node ignores, would have.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') console.error(`deckhand: cannot write the output: ${error.message}`);
  process.exit(error.code === 'EPIPE' ? 141 : 1);
});

const exitCode = await runCommandLine(process.argv.slice(2));
// Exit once the output has left, without waiting for a child that is stuck in the kernel.
process.stdout.write('', () => process.stderr.write('', () => process.exit(exitCode)));
