import type { Logger } from 'pino';
import { phrase } from '../../common/phrase.js';
import type { Settings } from '../../platform/config/schema.js';
import { alertKey } from '../alerts/keys.js';
import type { Raiser } from '../alerts/types.js';
import { sendHeartbeat } from './heartbeat-request.js';

const KEY = alertKey('HeartbeatAlert', {});
const TIMEOUT_MS = 10_000;
/** One lost request must not make the monitor report a dead host. */
const RETRY_MS = 5000;
const ATTEMPTS = 3;
const FAILED_BEATS_BEFORE_ALERT = 5;

export interface HeartbeatDeps {
  readonly settings: Pick<Settings, 'HEARTBEAT_URL' | 'HEARTBEAT_SECONDS' | 'HEARTBEAT_PIN'>;
  readonly alerts: Raiser;
  readonly log: Logger;
  /** Why the daemon could not raise the alarm now, if so. */
  readonly whyNotWatching: () => string | undefined;
}

/** Requests HEARTBEAT_URL while the daemon is watching, so that a monitor elsewhere notices when it is not. */
export class Heartbeat {
  readonly #deps: HeartbeatDeps;
  #timer: NodeJS.Timeout | undefined;
  #retry: NodeJS.Timeout | undefined;
  #failedBeats = 0;
  #isWithheld = false;

  constructor(deps: HeartbeatDeps) {
    this.#deps = deps;
  }

  /** Beats at once. Call it again when the settings have changed. */
  start(): void {
    const { settings, alerts } = this.#deps;
    this.stop();
    if (settings.HEARTBEAT_URL === '') return void alerts.forget(KEY);
    this.#timer = setInterval(() => void this.#beat(), settings.HEARTBEAT_SECONDS * 1000).unref();
    void this.#beat();
  }

  stop(): void {
    clearInterval(this.#timer);
    clearTimeout(this.#retry);
    this.#timer = undefined;
  }

  async #beat(attempt = 1): Promise<void> {
    const { settings, log, whyNotWatching } = this.#deps;
    clearTimeout(this.#retry);
    const reason = whyNotWatching();
    if (reason !== undefined && !this.#isWithheld) log.warn(`Sending no heartbeat: ${reason}`);
    this.#isWithheld = reason !== undefined;
    if (this.#isWithheld) return;

    const [url, timer] = [new URL(settings.HEARTBEAT_URL), this.#timer];
    const failure = await sendHeartbeat(url, settings.HEARTBEAT_PIN, TIMEOUT_MS);
    if (timer !== this.#timer) return;
    if (failure === undefined) return this.#succeeded();
    if (attempt === 1) this.#failed(url.host, failure);
    if (attempt < ATTEMPTS) this.#retry = setTimeout(() => void this.#beat(attempt + 1), RETRY_MS).unref();
  }

  #succeeded(): void {
    if (this.#failedBeats > 0) this.#deps.log.info('The heartbeat arrives again');
    this.#failedBeats = 0;
    void this.#deps.alerts.clear(KEY);
  }

  #failed(host: string, failure: string): void {
    if (++this.#failedBeats === 1) this.#deps.log.warn(`The heartbeat to ${host} failed: ${failure}`);
    if (this.#failedBeats < FAILED_BEATS_BEFORE_ALERT) return;
    void this.#deps.alerts.raise({
      key: KEY,
      severity: 'WARNING',
      message: phrase`The heartbeat does not reach ${host}`,
      details: [
        { preformatted: failure },
        phrase`Check HEARTBEAT_URL. Until it works, the monitor cannot tell whether this host is alive.`,
      ],
      recovery: phrase`The heartbeat reaches ${host} again`,
    });
  }
}
