import { randomUUID } from 'node:crypto';
import type { Level } from '../../common/levels.js';
import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import type { Outbox } from './notifications/outbox.js';
import type { Store, Transaction } from '../../platform/store/store.js';
import type { AlertLog } from './alert-log.js';
import { sanitizeHtml } from './html.js';
import { CUSTOM_PREFIX } from './keys.js';
import {
  type AlertRow,
  ANY_DAEMON,
  deleteAlert,
  findAlert,
  holdMachine,
  lockAlerts,
  NO_ID,
  nowInSeconds,
  saveAlert,
  slotOf,
  toStored,
} from './rows.js';
import type { Severity } from './types.js';
import type { StoredAlert } from './view.js';

// Every listing carries them all.
const MAX_CUSTOM_ALERTS = 50_000;
const MAX_CUSTOM_MIB = 32;

export interface CustomAlert {
  readonly key: string;
  readonly message: string;
  readonly severity: Severity;
  /** HTML from a user. */
  readonly details: string;
  /** Each has passed `isSafeAction`. */
  readonly actions: Readonly<Record<string, string>>;
  readonly data: Readonly<Record<string, unknown>>;
  readonly timestamp?: number;
  readonly ttl: number | null;
  readonly machine_id: number | null;
}

async function requireRoom({ sql }: Transaction, size: number): Promise<void> {
  const [{ count, bytes }] = await sql<[{ count: number; bytes: number }]>`
    select count(*), coalesce(sum(size), 0) as bytes from alerts where family is null`;
  if (count < MAX_CUSTOM_ALERTS && bytes + size <= MAX_CUSTOM_MIB * 2 ** 20) return;
  throw new Refusal(
    'conflict',
    phrase`There is room for ${MAX_CUSTOM_ALERTS} custom alerts or ${MAX_CUSTOM_MIB} MiB of them. Dismiss some first`,
  );
}

/** Alerts that users create. A new one takes the place of any with the same key. */
export class CustomAlerts {
  readonly #store: Store;
  readonly #outbox: Outbox;
  readonly #log: AlertLog;

  constructor(store: Store, outbox: Outbox, log: AlertLog) {
    this.#store = store;
    this.#outbox = outbox;
    this.#log = log;
  }

  async create(alert: CustomAlert, author: Level, notifyChannelId?: number): Promise<StoredAlert> {
    const { message, severity, data, ttl, machine_id } = alert;
    const key = CUSTOM_PREFIX + alert.key;
    const slot = slotOf(ANY_DAEMON, key);
    const details = alert.details === '' ? '' : await sanitizeHtml(alert.details);
    const actions = Object.entries(alert.actions).map(([label, action]) => ({ label, action }));
    const content = { message, details, actions, data };
    const size = Buffer.byteLength(key + JSON.stringify(content));

    return this.#store.write(async (tx) => {
      if (machine_id !== null && !(await holdMachine(tx, machine_id))) {
        throw new Refusal('invalid', phrase`The machine_id ${machine_id} is that of no machine`, {
          extra: { field: 'machine_id' },
        });
      }
      await lockAlerts(tx);
      const now = nowInSeconds();
      const previous = await findAlert(tx.sql, slot);
      if (previous) await deleteAlert(tx, previous);
      await requireRoom(tx, size);

      const isRepeat = previous !== undefined && previous.timestamp + (previous.ttl ?? Infinity) > now;
      const row: AlertRow = {
        ...{ id: NO_ID, uid: randomUUID(), revision: 0, dismissed: false },
        ...{ slot, key, family: null, owner: ANY_DAEMON, machine_id, cause: '', fingerprint: '' },
        ...{ severity, peak_severity: severity, content, size, ttl, author_level: author },
        timestamp: alert.timestamp ?? now,
        last_seen: now,
        times_seen: isRepeat ? previous.times_seen + 1 : 1,
        notified: notifyChannelId === undefined ? null : { at: now, channelId: notifyChannelId },
      };
      const stored = { ...row, id: await saveAlert(tx, row) };
      if (notifyChannelId !== undefined) await this.#outbox.sendTo(tx, stored, notifyChannelId);
      tx.afterCommit(() => this.#log.raised(stored));
      return toStored(stored);
    });
  }
}
