import { isDeepStrictEqual } from 'node:util';
import type { Alerts } from '../../features/alerts/types.js';
import { publicKeyOf } from '../../platform/net/public-key.js';
import { Refusal, errorMessage } from '../../common/errors.js';
import { quote } from '../../common/phrase.js';
import { bridgeUrl } from '../../platform/tunnel/address.js';
import { type Identity, readOrCreateIdentity } from '../../platform/tunnel/identity.js';
import { fetchPin } from '../../platform/tunnel/link/connect.js';
import { checkName } from '../../platform/tunnel/names.js';
import { checkPin } from '../../platform/tunnel/pin.js';
import { outageAlert, outageKey } from './outage-alert.js';
import type { UplinkRecord, UplinkRecords } from './records.js';
import type { Uplink, UplinkContext, UplinkStatus } from './uplink.js';

export const MAX_UPLINKS = 256;

export interface UplinksOptions extends Omit<UplinkContext, 'identity' | 'onOutage' | 'onFixed'> {
  readonly records: UplinkRecords;
  readonly alerts: Alerts;
  readonly identityFile: string;
}

/** The bridges that this daemon dials. A daemon that has none makes no keys and loads none of the link's code. */
export class Uplinks {
  readonly #options: UplinksOptions;
  readonly #running = new Map<string, Uplink>();
  #identity: Promise<Identity> | undefined;
  #lastChange: Promise<unknown> = Promise.resolve();
  #isStopped = false;

  constructor(options: UplinksOptions) {
    this.#options = options;
    options.keys.onChange(() => this.#running.forEach((uplink) => uplink.applyKeys()));
  }

  /** A damaged key file stops the links and not the daemon, which is then the way to fix it. */
  async start(): Promise<void> {
    const records = await this.#options.records.all();
    await this.#follow(records).catch(async (err: unknown) => {
      this.#options.log.error({ err }, 'Cannot dial any bridge');
      for (const record of records) await this.#options.alerts.raise(outageAlert(record, errorMessage(err)));
    });
  }

  stop(): void {
    this.#isStopped = true;
    for (const uplink of this.#running.values()) uplink.stop();
  }

  list(): (UplinkRecord & UplinkStatus)[] {
    return [...this.#running.values()].map((uplink) => ({ ...uplink.record, ...uplink.status() }));
  }

  /** The key that a bridge must allow, and the pin by which clients know this server. */
  async publicIdentity(): Promise<{ bridgeKey: string; pin: string }> {
    const { bridgeKey, pin } = await this.#loadIdentity();
    return { bridgeKey: publicKeyOf(bridgeKey).pem, pin };
  }

  /** Without a pin, that of whatever answers at the address now is kept. */
  async add(name: string, address: string, pin?: string): Promise<UplinkRecord> {
    const url = bridgeUrl(address);
    const record = {
      name: checkName(name),
      url,
      pin: pin === undefined ? await learnPin(url) : checkPin(pin),
    };
    await this.#change(async (known) => {
      const other = known.find((candidate) => candidate.name === name || candidate.url === url);
      if (isDeepStrictEqual(other, record)) return;
      if (other !== undefined) {
        throw new Refusal(
          'conflict',
          `The uplink ${other.name} already goes to ${other.url}. Remove it first`,
        );
      }
      if (known.length >= MAX_UPLINKS)
        throw new Refusal('conflict', `A daemon has at most ${MAX_UPLINKS} uplinks`);
      await this.#options.records.insert(record);
    });
    return record;
  }

  remove(name: string): Promise<void> {
    return this.#change(async (known) => {
      if (!known.some((record) => record.name === name)) {
        throw new Refusal('notFound', `No uplink has the name ${quote(name)}`);
      }
      await this.#options.records.delete(name);
    });
  }

  /** One at a time. The links then follow what is stored, even after a refusal: an earlier commit may be news. */
  #change(write: (known: readonly UplinkRecord[]) => Promise<void>): Promise<void> {
    const { records } = this.#options;
    const change = this.#lastChange.then(async () => {
      try {
        await write(await records.all());
      } finally {
        await this.#follow(await records.all());
      }
    });
    this.#lastChange = change.catch(() => undefined);
    return change;
  }

  async #follow(records: readonly UplinkRecord[]): Promise<void> {
    const { alerts } = this.#options;
    for (const [name, uplink] of this.#running) {
      if (records.some((record) => isDeepStrictEqual(record, uplink.record))) continue;
      uplink.stop();
      this.#running.delete(name);
      await alerts.forget(outageKey(name));
    }
    const added = records.filter(({ name }) => !this.#running.has(name));
    if (added.length === 0) return;
    const [{ Uplink }, identity] = await Promise.all([import('./uplink.js'), this.#loadIdentity()]);
    if (this.#isStopped) return;
    const context: UplinkContext = {
      ...this.#options,
      identity,
      onOutage: (record, reason) => void alerts.raise(outageAlert(record, reason)),
      onFixed: ({ name }) => void alerts.clear(outageKey(name)),
    };
    for (const record of added) this.#running.set(record.name, new Uplink(record, context));
  }

  #loadIdentity(): Promise<Identity> {
    this.#identity ??= readOrCreateIdentity(this.#options.identityFile).catch((cause: unknown) => {
      this.#identity = undefined;
      throw new Refusal('failedDependency', errorMessage(cause), { cause });
    });
    return this.#identity;
  }
}

async function learnPin(url: string): Promise<string> {
  try {
    return await fetchPin(url);
  } catch (cause) {
    const advice = 'Give its pin to add it while it is down';
    throw new Refusal('failedDependency', `${errorMessage(cause)}. ${advice}`, { cause });
  }
}
