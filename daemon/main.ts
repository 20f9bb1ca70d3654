#!/usr/bin/env node
import { runCommandLine } from './cli/run.js';

const exitCode = await runCommandLine(process.argv.slice(2));
// Exit once the output has left, without waiting for a child that is stuck in the kernel.
process.stdout.write('', () => process.stderr.write('', () => process.exit(exitCode)));
