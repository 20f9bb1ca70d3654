// Fails if the command that follows it in the job would remove what it must not. It runs in the job, since the
// plan depends on the jobs before it, on fresh lists, and for pkg on the files in the packages.
import { errorMessage } from '../../../../common/errors.js';
import { apt } from '../apt.js';
import { pkg } from '../pkg.js';
import { findObjection, type RemovalRules } from '../removals.js';
import type { Command } from '../types.js';
import { runVisibly } from './step.js';

async function prepare(command: Command): Promise<void> {
  const { code } = await runVisibly(command);
  if (code !== 0) throw new Error(`${command.slice(0, 2).join(' ')} exited with ${code}`);
}

const [rules = '', ...command] = process.argv.slice(2);
try {
  const manager = command[0] === 'pkg' ? pkg() : apt();
  const objection = findObjection(
    await manager.planRemovals(command, prepare),
    JSON.parse(rules) as RemovalRules,
  );
  if (objection !== undefined) throw new Error(objection);
} catch (error) {
  console.log(`Stopped before the change: ${errorMessage(error)}`);
  process.exitCode = 1;
}
