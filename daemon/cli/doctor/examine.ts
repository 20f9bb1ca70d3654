import { hasStatus } from '../../clients/library/errors.js';
import { errorMessage } from '../../common/errors.js';
import type { LoadedSettings } from '../../platform/config/load.js';
import type { Settings } from '../../platform/config/schema.js';
import { listenOnAll, probePort } from '../../platform/net/listen.js';
import { isStateDirInUse } from '../../platform/process/state-dir.js';
import type { Invocation } from '../command.js';
import { withLocalClient } from '../connection.js';
import { DISK_CHECKS } from '../disks/doctor.js';
import { readStatus } from '../status/read.js';
import { BACKUP_CHECKS } from './backups.js';
import { problem, type Report, runChecks, warning } from './finding.js';
import { PROGRAM_CHECKS } from './programs.js';
import { databaseProblem, RUNNING_CHECKS } from './running.js';
import { SETUP_CHECKS } from './setup.js';

async function examineDaemon(invocation: Invocation, settings: Settings): Promise<Report[]> {
  if (await isStateDirInUse(settings.STATE_DIR)) {
    return withLocalClient(invocation, async (client, target) => {
      try {
        return await runChecks(RUNNING_CHECKS, { client, status: await readStatus(client, target) });
      } catch (error) {
        if (!hasStatus(error, 503)) throw error;
        return [{ check: 'daemon', ...(await databaseProblem(client, errorMessage(error))) }];
      }
    });
  }
  await listenOnAll({ listen: probePort }, settings);
  return [
    {
      check: 'daemon',
      ...warning('Not running; its ports are free', 'Start the service, or deckhand serve'),
    },
  ];
}

/** Runs every check that applies to this host. */
export async function examine(invocation: Invocation): Promise<Report[]> {
  let loaded: LoadedSettings;
  try {
    loaded = invocation.loadSettings();
  } catch (error) {
    return [{ check: 'config', ...problem(errorMessage(error), 'Fix it, and run doctor again') }];
  }
  const failed = (error: unknown): Report[] => [
    { check: 'daemon', ...problem(errorMessage(error), remedyFor(error)) },
  ];
  return [
    ...(await runChecks(SETUP_CHECKS, loaded)),
    ...(await runChecks(BACKUP_CHECKS, loaded.settings)),
    ...(await runChecks(PROGRAM_CHECKS, loaded.settings)),
    ...(await runChecks(DISK_CHECKS, loaded.settings)),
    ...(await examineDaemon(invocation, loaded.settings).catch(failed)),
  ];
}

function remedyFor(error: unknown): string | undefined {
  return hasStatus(error, 401) ? 'deckhand keys recover' : undefined;
}
