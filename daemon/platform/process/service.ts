import type { Logger } from 'pino';
import { errorMessage } from '../../common/errors.js';
import type { LoadedSettings } from '../config/load.js';
import { applyReloadable } from '../config/reload.js';
import type { Settings } from '../config/schema.js';
import { type OpenLog, openLog } from '../log/logger.js';
import { loadCertificate } from '../net/certificate.js';
import { Lifecycle } from './lifecycle.js';
import { startAgain } from './restart.js';

const STOP_TIMEOUT_MS = 75_000;

export interface ServiceContext {
  readonly settings: Settings;
  readonly log: Logger;
  readonly lifecycle: Lifecycle;
  readonly onLog: OpenLog['onLog'];
  /** The settings as a new start would read them. */
  readonly readSettings: () => Settings;
}

export interface Service {
  /** The tag in syslog. */
  readonly name: string;
  /** Called at the start and at each SIGHUP. */
  loadSettings(): LoadedSettings;
  start(context: ServiceContext): Promise<unknown>;
}

async function reload(service: Service, { settings, log, lifecycle }: ServiceContext): Promise<void> {
  try {
    const fresh = service.loadSettings();
    await loadCertificate({
      ...settings,
      TLS_CERT: fresh.settings.TLS_CERT,
      TLS_KEY: fresh.settings.TLS_KEY,
    });
    const { applied, needRestart } = applyReloadable(settings, fresh.settings);
    log.level = settings.LOG_LEVEL;
    await lifecycle.reload();
    for (const warning of fresh.warnings) log.warn(warning);
    if (needRestart.length > 0)
      log.warn(`These settings change only at a restart: ${needRestart.join(', ')}`);
    log.info({ changed: applied }, 'Reloaded the settings');
  } catch (error) {
    log.error(`Keeping the old settings: ${errorMessage(error)}`);
  }
}

/** Runs a daemon or a bridge until a signal stops it, and returns the exit code. */
export async function runService(service: Service): Promise<number> {
  // Whatever we create is private unless it says otherwise.
  process.umask(0o077);
  const { settings, warnings } = service.loadSettings();
  const { log, onLog, close: closeLog } = await openLog(settings, service.name);
  for (const warning of warnings) log.warn(warning);

  let end: (how: 'stop' | 'restart') => void = () => undefined;
  const ending = new Promise<'stop' | 'restart'>((resolve) => (end = resolve));
  const readSettings = (): Settings => service.loadSettings().settings;
  const context = { settings, log, onLog, readSettings, lifecycle: new Lifecycle(log, () => end('restart')) };
  let how: 'stop' | 'restart' | undefined;
  for (const event of ['SIGTERM', 'SIGINT', 'disconnect']) process.on(event, () => end((how = 'stop')));
  process.on('unhandledRejection', (err) => log.error({ err }, 'A background task failed'));
  process.on('uncaughtException', (err) => {
    log.fatal({ err }, 'Stopping after an internal error');
    void closeLog().finally(() => process.exit(1));
  });

  const started = service.start(context);
  let settled = started.catch(() => undefined);
  process.on('SIGHUP', () => {
    settled = settled.then(() => (how ? undefined : reload(service, context)));
  });
  try {
    await started;
    const asked = await ending;
    how ??= asked;
    log.info(how === 'restart' ? 'Restarting' : 'Stopping');
  } catch (error) {
    // On a terminal the command prints it; a service has only syslog.
    if (settings.LOG === 'syslog') log.fatal(errorMessage(error));
    throw error;
  } finally {
    const watchdog = setTimeout(() => process.exit(1), STOP_TIMEOUT_MS);
    await context.lifecycle.stop();
    await closeLog();
    clearTimeout(watchdog);
  }
  return how === 'restart' ? startAgain(settings.SUPERVISED) : 0;
}
