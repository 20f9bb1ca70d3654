import type { Logger } from 'pino';
import type { Settings } from '../../platform/config/schema.js';
import { isOutage } from '../../platform/store/outage.js';
import type { Presence } from './presence.js';

/** So many beats in a row must be missed before a host counts as silent. */
const BEATS_PER_SILENCE = 6;

export interface HeartbeatEvents {
  onTwin(): void;
  onDeleted(): void;
}

/** Beats for this host and listens for the others. There is no leader: every daemon does both. */
export class HostHeartbeat {
  readonly #presence: Presence;
  readonly #settings: Pick<Settings, 'DATABASE_URL' | 'FLEET_SILENT_SECONDS'>;
  readonly #log: Logger;
  readonly #events: HeartbeatEvents;
  #timer: NodeJS.Timeout | undefined;
  #isStopped = false;
  #lastBeat = -Infinity;
  #listeningSince = 0;
  #clockOffset = 0;

  constructor(
    presence: Presence,
    settings: Pick<Settings, 'DATABASE_URL' | 'FLEET_SILENT_SECONDS'>,
    log: Logger,
    events: HeartbeatEvents,
  ) {
    this.#presence = presence;
    this.#settings = settings;
    this.#log = log;
    this.#events = events;
  }

  /** Resolves after the first beat, and never rejects. */
  async start(): Promise<void> {
    const goesOn = await this.#beat().catch((err: unknown) => {
      if (!isOutage(err)) this.#log.error({ err }, 'The heartbeat failed');
      this.#lastBeat = -Infinity;
      return true;
    });
    if (!goesOn || this.#isStopped) return;
    const intervalMs = (this.#settings.FLEET_SILENT_SECONDS * 1000) / BEATS_PER_SILENCE;
    this.#timer = setTimeout(() => void this.start(), intervalMs).unref();
  }

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#timer);
  }

  /** Resolves to whether another beat is needed. */
  async #beat(): Promise<boolean> {
    const patience = this.#settings.FLEET_SILENT_SECONDS;
    const beat = await this.#presence.beat(patience);
    if (beat === undefined) {
      this.#events.onDeleted();
      return false;
    }
    if (beat.hasTwin) this.#events.onTwin();

    // What kept our own beats from the database may have kept the others' too, so that time is not held against them.
    const now = performance.now() / 1000;
    // Nor is a step of the database's clock, which makes every beat before it look old.
    const isStep = Math.abs(beat.at - now - this.#clockOffset) > patience / 2;
    this.#clockOffset = beat.at - now;
    if (isStep || now - this.#lastBeat > patience / 2) this.#listeningSince = now;
    this.#lastBeat = now;
    if (beat.othersLate > 0) await this.#presence.markSilent(now - this.#listeningSince);
    // A private database holds other hosts only after a fleet's backup was restored into it.
    return this.#settings.DATABASE_URL !== '' || beat.othersOnline > 0;
  }
}
