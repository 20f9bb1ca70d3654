import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { errorMessage, SetupError } from '../../../../common/errors.js';
import type { Settings } from '../../../config/schema.js';
import type { BackupSettings } from '../catalog.js';
import { findBinaries, majorVersion, requireBinaries } from '../../cluster/binaries.js';
import { clusterDataDir, majorOf } from '../../cluster/layout.js';
import { findPostmaster } from '../../cluster/postmaster.js';
import { restoreAdvice } from './advice.js';
import { findCompleteBackup, readRecord, recordFile } from './record.js';

export type DatabaseSettings = BackupSettings & Pick<Settings, 'POSTGRES_BIN_DIR'>;

/** How the private database comes up. */
export type StartPlan =
  | { readonly step: 'create' | 'start'; readonly binDir: string }
  /** Its server still runs, though its programs are gone. */
  | { readonly step: 'adopt'; readonly major: number }
  | {
      readonly step: 'move';
      readonly binDir: string;
      readonly from: number;
      readonly to: number;
      readonly backup: string;
    };

function whyIncomplete(stateDir: string): string {
  if (existsSync(join(clusterDataDir(stateDir), 'postmaster.pid'))) return 'the last run ended in a crash';
  const { stopFailure } = readRecord(stateDir);
  return `the last stop took no backup${stopFailure === undefined ? '' : ` (${stopFailure})`}`;
}

async function planWithoutPrograms(
  settings: DatabaseSettings,
  major: number,
  missing: unknown,
): Promise<StartPlan> {
  const { STATE_DIR: stateDir, POSTGRES_BIN_DIR: configured } = settings;
  if (await findPostmaster(clusterDataDir(stateDir))) return { step: 'adopt', major };
  const binDir = await findBinaries({ configured, major: undefined });
  const found = binDir === undefined ? undefined : await majorVersion(binDir);
  if (binDir === undefined || found === undefined) throw missing;
  const backup = findCompleteBackup(stateDir);
  if (backup !== undefined && found > major) return { step: 'move', binDir, from: major, to: found, backup };

  const why = found < major ? 'it is older' : whyIncomplete(stateDir);
  throw new SetupError(
    `${errorMessage(missing)}. That loses nothing. Deckhand does not move to PostgreSQL ${found} by itself, ` +
      `since ${why}. ${await restoreAdvice(settings)}`,
  );
}

/** Changes nothing. Rejects with what to do if the database cannot come up. */
export async function planStart(settings: DatabaseSettings): Promise<StartPlan> {
  const { STATE_DIR: stateDir, POSTGRES_BIN_DIR: configured } = settings;
  const dataDir = clusterDataDir(stateDir);
  const major = majorOf(dataDir);
  if (major !== undefined) {
    return requireBinaries({ configured, major }).then(
      (binDir) => ({ step: 'start', binDir }),
      (missing: unknown) => planWithoutPrograms(settings, major, missing),
    );
  }
  if (existsSync(dataDir)) {
    throw new SetupError(
      `${dataDir} is not a database, or is damaged: PG_VERSION is missing or unreadable. ${await restoreAdvice(settings)}`,
    );
  }
  // An empty database in its place would watch nothing, tell nobody, and in time push the good backups out.
  if (existsSync(recordFile(stateDir))) {
    throw new SetupError(
      `The database ${dataDir} is gone. ${await restoreAdvice(settings)}. To start with an empty one, remove ${recordFile(stateDir)}`,
    );
  }
  return { step: 'create', binDir: await requireBinaries({ configured, major }) };
}
