// Saves a root that is on ZFS before an update, and fails if it cannot, so that nothing is installed.
import { errorMessage } from '../../../../common/errors.js';
import { saveRoot, type SaveRootOptions } from '../restore-points.js';

try {
  await saveRoot(JSON.parse(process.argv[2] ?? '') as SaveRootOptions, console.log);
} catch (error) {
  console.log(`Nothing was installed, since the system could not be saved first: ${errorMessage(error)}`);
  process.exitCode = 1;
}
