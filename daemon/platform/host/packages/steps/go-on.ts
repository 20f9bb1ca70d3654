// Runs a command whose failure must not end the job. Its output tells how it went.
import { runVisibly } from './step.js';

await runVisibly(process.argv.slice(2));
