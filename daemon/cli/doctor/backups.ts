import { errorMessage } from '../../common/errors.js';
import { formatAge, formatBytes } from '../../common/human.js';
import { learnBackupFrequency } from '../../features/backups/backup-schedule.js';
import { hasRunBefore } from '../../features/fleet/own-machine.js';
import { Timetable } from '../../features/scheduling/timetable.js';
import type { Settings } from '../../platform/config/schema.js';
import { backupDir, listBackups } from '../../platform/store/backup/catalog.js';
import { listOldClusters } from '../../platform/store/backup/recovery/replace.js';
import { MIN_FREE_BYTES } from '../../platform/store/backup/save.js';
import { type Checks, ok, problem, warning } from './finding.js';
import { checkFolder } from './folder.js';

const TAKE_ONE = 'deckhand backups take';

/** They read the files, so they also tell while the daemon or its database is down. */
export const BACKUP_CHECKS: Checks<Settings> = {
  async backups(settings) {
    const { BACKUP_DIR: configured, BACKUP_FREQUENCY: frequency } = settings;
    const timetable = new Timetable({ timezone: 'UTC' });
    await learnBackupFrequency(timetable, frequency);
    const room = configured === '' ? undefined : checkFolder('BACKUP_DIR', configured, MIN_FREE_BYTES);
    if (room?.verdict === 'problem') return room;
    const { backups, errors } = await listBackups(settings);
    if (errors.length > 0) return problem(errorMessage(errors[0]), "Run this as the daemon's user");
    const [newest] = backups;
    if (newest === undefined) {
      const folder = backupDir(settings);
      return hasRunBefore(settings.STATE_DIR)
        ? warning(`None in ${folder}`, TAKE_ONE)
        : ok(`Will be kept in ${folder}`);
    }
    const time = newest.created.getTime() / 1000;
    const message = `The newest was taken ${formatAge(time)}: ${newest.path}, ${formatBytes(newest.bytes)}`;
    return timetable.deadline(frequency, time) < Date.now() / 1000 ? warning(message, TAKE_ONE) : ok(message);
  },

  'old databases'({ STATE_DIR: stateDir }) {
    const folders = listOldClusters(stateDir);
    return folders.length === 0 ? undefined : ok(`Kept until you remove them: ${folders.join(', ')}`);
  },
};
