import { X509Certificate } from 'node:crypto';
import { accessSync, constants, existsSync, statfsSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { adminKeyFile } from '../../features/auth/first-admin.js';
import { errorMessage } from '../../common/errors.js';
import { formatBytes } from '../../common/human.js';
import type { LoadedSettings } from '../../platform/config/load.js';
import { readCertificate } from '../../platform/net/certificate.js';
import { chooseEngine } from '../../platform/net/choose-engine.js';
import { checkOwner } from '../../platform/process/state-dir.js';
import { requireBinaries, unpackedHome } from '../../platform/store/cluster/binaries.js';
import { clusterMajor } from '../../platform/store/cluster/layout.js';
import { connect } from '../../platform/store/connect.js';
import { type Checks, ok, problem, warning } from './finding.js';

const MIN_FREE_BYTES = 256 * 1024 * 1024;
const CERTIFICATE_WARNING_MS = 30 * 86_400_000;

function nearestExisting(path: string): string {
  return existsSync(path) ? path : nearestExisting(dirname(path));
}

/** What the daemon needs in order to start. */
export const SETUP_CHECKS: Checks<LoadedSettings> = {
  config({ settings, configFile, warnings }) {
    const hasPassword = /\/\/[^/@]*:[^/]*@|[?&]password=/.test(settings.DATABASE_URL);
    if (configFile !== undefined && hasPassword && (statSync(configFile).mode & 0o004) !== 0)
      return problem(
        `Every user can read the database's password in ${configFile}`,
        `chmod 600 ${configFile}`,
      );
    if (warnings.length > 0) return warning(warnings.join('; '), 'Fix or remove those lines');
    return ok(configFile ?? 'No file; the defaults apply');
  },

  'state directory'({ settings: { STATE_DIR: folder } }) {
    const existing = nearestExisting(folder);
    try {
      accessSync(existing, constants.W_OK | constants.X_OK);
    } catch {
      return problem(`You cannot write to ${existing}`, "Run this as the daemon's user, or set STATE_DIR");
    }
    if (existing === folder) checkOwner(folder);
    const { bavail, bsize } = statfsSync(existing);
    const message = `${folder}${existing === folder ? '' : ' will be made'}, ${formatBytes(bavail * bsize)} free`;
    return bavail * bsize >= MIN_FREE_BYTES
      ? ok(message)
      : problem(message, 'Make room, or lower EVENT_RETENTION_SIZE and JOB_LOGS_TOTAL_SIZE');
  },

  'admin key'({ settings }) {
    const file = adminKeyFile(settings.STATE_DIR);
    if (!existsSync(file)) return undefined;
    return (statSync(file).mode & 0o077) === 0
      ? ok(file)
      : problem(`Other users may read ${file}`, `chmod 600 ${file}`);
  },

  async database({ settings: { DATABASE_URL: url, POSTGRES_BIN_DIR: configured, STATE_DIR: stateDir } }) {
    if (url === '') {
      const major = clusterMajor(stateDir);
      const folder = await requireBinaries({ configured, major });
      if (!folder.startsWith(`${unpackedHome()}/`)) return ok(`PostgreSQL in ${folder}`);
      return warning(
        `PostgreSQL in ${folder} is a downloaded copy, which gets no security updates`,
        `apt install postgresql-${basename(dirname(folder))}, then restart the daemon`,
      );
    }
    const sql = connect(url);
    try {
      const [row] = await sql<{ server_version: string }[]>`show server_version`;
      return ok(`PostgreSQL ${row?.server_version} at DATABASE_URL`);
    } catch (error) {
      return problem(`Cannot open DATABASE_URL: ${errorMessage(error)}`, 'Start that server, or fix the URL');
    } finally {
      await sql.end({ timeout: 0 });
    }
  },

  async engine({ settings }) {
    const { name, reason } = await chooseEngine(settings.ENGINE);
    return ok(`${name}: ${reason}`);
  },

  certificate({ settings: { TLS_CERT: certFile, TLS_KEY: keyFile } }) {
    if (certFile === '') return ok('Self-signed, and renewed by the daemon');
    const { validTo } = new X509Certificate(readCertificate(certFile, keyFile).cert);
    const [leftMs, remedy] = [Date.parse(validTo) - Date.now(), 'Replace it, then send the daemon SIGHUP'];
    if (leftMs <= 0) return problem(`${certFile} expired on ${validTo}`, remedy);
    const message = `${certFile} lasts until ${validTo}`;
    return leftMs < CERTIFICATE_WARNING_MS ? warning(message, remedy) : ok(message);
  },
};
