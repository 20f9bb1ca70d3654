import { mkdtempSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { errorMessage, SetupError } from '../../common/errors.js';
import type { Settings } from '../../platform/config/schema.js';
import { planStart } from '../../platform/store/backup/recovery/plan.js';
import { OLDEST_MAJOR, unpackedHome } from '../../platform/store/cluster/binaries.js';
import {
  accountFor,
  checkReachable,
  clusterDataDir,
  clusterSocket,
  createCluster,
} from '../../platform/store/cluster/layout.js';
import { connect, type Sql } from '../../platform/store/connect.js';
import { appliedVersions, refuseNewer } from '../../platform/store/migrate.js';
import { type Finding, ok, problem, warning } from './finding.js';

const QUERY_TIMEOUT_MS = 10_000;

/** Only a real initdb shows a missing library, an account that cannot run it, or a jail without shared memory. */
async function tryInitdb(binDir: string): Promise<void> {
  let folder: string;
  try {
    // Not TMPDIR, which the database's account may be unable to enter.
    folder = mkdtempSync('/tmp/deckhand-check-');
  } catch {
    return;
  }
  try {
    await createCluster(join(folder, 'postgres'), binDir, { isTrial: true });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function checkPrivate(settings: Settings): Promise<Finding> {
  const plan = await planStart(settings);
  const account = await accountFor(clusterDataDir(settings.STATE_DIR));
  if (account !== undefined) checkReachable(account, settings.STATE_DIR);
  // It throws where a path that is too long cannot be shortened.
  if (process.platform !== 'linux') clusterSocket(settings.STATE_DIR);
  if (plan.step === 'adopt') {
    return warning(
      `PostgreSQL ${plan.major} still runs the database, but is no longer installed`,
      'Install it again, or install a newer one and restart the daemon',
    );
  }
  if (plan.step !== 'start') await tryInitdb(plan.binDir);
  if (plan.step === 'move')
    return ok(
      `The next start moves the database from PostgreSQL ${plan.from} to ${plan.to} in ${plan.binDir}`,
    );
  if (!plan.binDir.startsWith(`${unpackedHome()}/`)) return ok(`PostgreSQL in ${plan.binDir}`);
  return warning(
    `PostgreSQL in ${plan.binDir} is a downloaded copy, which gets no security updates`,
    `apt install postgresql-${basename(dirname(plan.binDir))}, then restart the daemon`,
  );
}

async function examineServer(sql: Sql): Promise<Finding> {
  const [server] = await sql<[{ version: string; is_read_only: boolean; may_create: boolean | null }]>`
    select current_setting('server_version') as version, current_setting('transaction_read_only')::boolean as is_read_only,
      has_schema_privilege(current_schema(), 'create') as may_create`;
  if (parseInt(server.version, 10) < OLDEST_MAJOR)
    return problem(`DATABASE_URL is PostgreSQL ${server.version}`, `Use version ${OLDEST_MAJOR} or later`);
  if (server.is_read_only)
    return problem('The database at DATABASE_URL is read-only', 'Name the primary server');
  if (!server.may_create)
    return problem('The role of DATABASE_URL may not create tables', 'Make it the owner of its database');
  refuseNewer(await appliedVersions(sql));
  return ok(`PostgreSQL ${server.version} at DATABASE_URL`);
}

async function checkShared(url: string): Promise<Finding> {
  const sql = connect(url);
  const timer = setTimeout(() => void sql.end({ timeout: 0 }), QUERY_TIMEOUT_MS);
  try {
    return await examineServer(sql);
  } catch (error) {
    if (error instanceof SetupError) throw error;
    return problem(`Cannot open DATABASE_URL: ${errorMessage(error)}`, 'Start that server, or fix the URL');
  } finally {
    clearTimeout(timer);
    await sql.end({ timeout: 0 });
  }
}

export function checkDatabase(settings: Settings): Promise<Finding> {
  return settings.DATABASE_URL === '' ? checkPrivate(settings) : checkShared(settings.DATABASE_URL);
}
