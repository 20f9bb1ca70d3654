// Runs freebsd-update. On a release past its end of life, its fetch ends with a warning and a failure after all
// its work is done, and an install that was to follow is left out.
import { readBaseFetch, readEndOfLife } from '../reports.js';
import { runVisibly } from './step.js';

const command = process.argv.slice(2);
const { code, output } = await runVisibly(command);
if (code === 0 || readEndOfLife(output) === undefined) process.exitCode = code;
else if (command.includes('install') && readBaseFetch(output))
  process.exitCode = (await runVisibly(command.filter((word) => word !== 'fetch'))).code;
