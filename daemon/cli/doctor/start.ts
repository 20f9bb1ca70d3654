import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode, errorMessage } from '../../common/errors.js';
import { socketPath } from '../../common/socket-path.js';
import { learnBackupFrequency } from '../../features/backups/backup-schedule.js';
import { hasRunBefore } from '../../features/fleet/own-machine.js';
import { Timetable } from '../../features/scheduling/timetable.js';
import type { Settings } from '../../platform/config/schema.js';
import { Syslog } from '../../platform/host/syslog.js';
import { readCertificate } from '../../platform/net/certificate.js';
import { chooseEngine } from '../../platform/net/choose-engine.js';
import { listenOnAll, probePort } from '../../platform/net/listen.js';
import type { Endpoint } from '../../platform/net/types.js';
import { readAddress } from '../../platform/process/address-file.js';
import { checkOwner, isStateDirInUse } from '../../platform/process/state-dir.js';
import { refuseHalfRestored } from '../../platform/store/backup/marker.js';
import { checkDatabase } from './database.js';
import { type Checks, type Finding, problem, type Report, runChecks } from './finding.js';
import { checkFolder } from './folder.js';

/** A new cluster with its first WAL segments. */
const FIRST_START_BYTES = 64 * 1024 * 1024;
/** The longest of the daemon's own sockets, with a pid of five digits. */
const LOCK_SOCKET = '.99999-ffff';

/** A reload and a restart check first, while the daemon still holds its ports. */
async function findOwnPorts(stateDir: string): Promise<(port: number) => boolean> {
  if (!(await isStateDirInUse(stateDir))) return () => false;
  const urls = readAddress(stateDir)?.urls;
  return (port) => urls?.some((url) => Number(new URL(url).port || 443) === port) ?? true;
}

async function checkPorts(
  settings: Settings,
  counts: (code: string | undefined) => boolean,
): Promise<Finding | undefined> {
  const isOwn = await findOwnPorts(settings.STATE_DIR);
  const listen = (endpoint: Endpoint): Promise<number> =>
    probePort(endpoint).catch((error: unknown) => {
      const code = errorCode(error);
      if (counts(code) && !(code === 'EADDRINUSE' && isOwn(endpoint.port))) throw error;
      return endpoint.port;
    });
  const wanted = settings.BRIDGE_CONNECTIONS_ONLY ? { ...settings, LISTEN: ['127.0.0.1'] } : settings;
  return listenOnAll({ listen }, wanted).then(
    () => undefined,
    (error: unknown) => problem(errorMessage(error), 'Change that setting or LISTEN'),
  );
}

/** No daemon starts with one of these. */
const ALWAYS: Checks<Settings> = {
  'state directory'({ STATE_DIR: folder }) {
    if (existsSync(folder)) checkOwner(folder);
    if (process.platform !== 'linux') socketPath(join(folder, 'lock'), LOCK_SOCKET);
    refuseHalfRestored(folder);
    return undefined;
  },
  engine: async ({ ENGINE }) => void (await chooseEngine(ENGINE)),
  certificate: ({ TLS_CERT, TLS_KEY }) => void (TLS_CERT !== '' && readCertificate(TLS_CERT, TLS_KEY)),
  syslog: async ({ LOG, SYSLOG_SOCKET }) =>
    void (LOG === 'syslog' && (await Syslog.open('deckhand', SYSLOG_SOCKET))),
  backups: async ({ BACKUP_FREQUENCY }) =>
    void (await learnBackupFrequency(new Timetable({ timezone: 'UTC' }), BACKUP_FREQUENCY)),
  ports: (settings) => checkPorts(settings, (code) => code !== 'EADDRNOTAVAIL'),
};

/** A daemon that has run before starts in spite of these and raises the alarm, or its service waits for them. */
const FIRST_START: Checks<Settings> = {
  disk({ STATE_DIR, DATABASE_URL }) {
    return checkFolder('STATE_DIR', STATE_DIR, DATABASE_URL === '' ? FIRST_START_BYTES : 1);
  },
  database: checkDatabase,
  // At boot, an address may come up after the daemon.
  addresses: (settings) => checkPorts(settings, (code) => code === 'EADDRNOTAVAIL'),
};

/** What is wrong. A problem stops the start, and a warning does not. */
export async function checkStart(settings: Settings): Promise<Report[]> {
  const reports = await runChecks(ALWAYS, settings);
  const isKnown = hasRunBefore(settings.STATE_DIR);
  for (const report of await runChecks(FIRST_START, settings))
    reports.push(isKnown && report.verdict === 'problem' ? { ...report, verdict: 'warning' } : report);
  return reports.filter(({ verdict }) => verdict !== 'ok');
}
