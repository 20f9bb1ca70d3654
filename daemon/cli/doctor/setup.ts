import { X509Certificate } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { adminKeyFile } from '../../features/auth/first-admin.js';
import { describeGroups } from '../../platform/config/groups.js';
import type { LoadedSettings } from '../../platform/config/load.js';
import { readCertificate } from '../../platform/net/certificate.js';
import { chooseEngine } from '../../platform/net/choose-engine.js';
import { checkOwner } from '../../platform/process/state-dir.js';
import { refuseHalfRestored } from '../../platform/store/backup/marker.js';
import { checkDatabase } from './database.js';
import { type Checks, ok, problem, warning } from './finding.js';
import { checkFolder } from './folder.js';
import { checkJail } from './jail.js';

const MIN_FREE_BYTES = 256 * 1024 * 1024;
const CERTIFICATE_WARNING_MS = 30 * 86_400_000;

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

  groups: ({ settings }) => ok(describeGroups(settings)),

  'state directory'({ settings: { STATE_DIR: folder } }) {
    const makeRoom = 'Make room, or lower EVENT_RETENTION_SIZE and JOB_LOGS_TOTAL_SIZE';
    const finding = checkFolder('STATE_DIR', folder, MIN_FREE_BYTES, makeRoom);
    if (finding.verdict === 'ok' && existsSync(folder)) checkOwner(folder);
    refuseHalfRestored(folder);
    return finding;
  },

  'admin key'({ settings }) {
    const file = adminKeyFile(settings.STATE_DIR);
    if (!existsSync(file)) return undefined;
    return (statSync(file).mode & 0o077) === 0
      ? ok(file)
      : problem(`Other users may read ${file}`, `chmod 600 ${file}`);
  },

  jail: ({ settings }) => checkJail(settings),

  database: ({ settings }) => checkDatabase(settings),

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
