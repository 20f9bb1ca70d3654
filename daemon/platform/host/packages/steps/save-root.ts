// Saves a root that is on ZFS before an update, and fails if it cannot, so that nothing is installed.
import { errorMessage } from '../../../../common/errors.js';
import { saveRoot } from '../restore-points.js';
import { KEEP_VARIABLE } from './step.js';

const [tool, ...folders] = process.argv.slice(2);
const keep = Number(process.env[KEEP_VARIABLE]) || null;
try {
  await saveRoot({ folders, bectl: tool === 'bectl', keep }, console.log);
} catch (error) {
  console.log(`Nothing was installed, since the system could not be saved first: ${errorMessage(error)}`);
  process.exitCode = 1;
}
