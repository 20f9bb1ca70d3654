import { errorMessage, Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import { loadCertificate } from '../net/certificate.js';
import type { ServiceContext } from './service.js';

/** Lets the answer leave before the ports close. */
const RESTART_DELAY_MS = 100;

/** Refuses while the settings are broken, since whoever asks from afar could not fix them afterwards. */
export async function restartSoon(
  { readSettings, lifecycle, log }: ServiceContext,
  username: string,
): Promise<void> {
  try {
    const settings = readSettings();
    if (settings.TLS_CERT !== '') await loadCertificate(settings);
  } catch (cause) {
    throw new Refusal('conflict', phrase`The daemon would not start again: ${errorMessage(cause)}`, {
      cause,
    });
  }
  log.info({ user: username }, 'A restart was asked for');
  setTimeout(lifecycle.restart, RESTART_DELAY_MS);
}
