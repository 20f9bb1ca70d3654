import { errorMessage, Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import type { Service, ServiceManager, ServiceStatus } from '../../platform/host/services/types.js';
import type { Raiser } from '../alerts/types.js';
import { FAILED_FAMILY, failedAlert, failedKey, UNREAD_KEY, unreadAlert, verdictOn } from './alerts.js';

const MAX_REASONS = 20;

/**
 * Raises and clears the alerts about services. A state counts once two polls in a row have seen it, so that the
 * restart in a package's upgrade raises nothing, and a moment of life between two crashes clears nothing.
 */
export class ServiceWatch {
  readonly #alerts: Raiser;
  readonly #changing = new Set<string>();
  /** Changed since the running poll began, which may have read the state from before. */
  #changed = new Set<string>();
  #previous: Map<string, ServiceStatus> | undefined;
  #hadGaps = false;
  #isPolling = false;

  constructor(alerts: Raiser) {
    this.#alerts = alerts;
  }

  async poll(manager: Pick<ServiceManager, 'check'>): Promise<void> {
    if (this.#isPolling) return;
    this.#isPolling = true;
    this.#changed = new Set(this.#changing);
    let gaps: string[];
    try {
      const statuses = await manager.check();
      this.#judge(new Map(statuses.map((status) => [status.name, status])));
      gaps = statuses.flatMap(({ name, state, detail }) => (state === 'unknown' ? `${name}: ${detail}` : []));
    } catch (error) {
      gaps = [errorMessage(error)];
    }
    if (gaps.length === 0) void this.#alerts.clear(UNREAD_KEY);
    else if (this.#hadGaps) void this.#alerts.raise(unreadAlert(gaps.slice(0, MAX_REASONS)));
    this.#hadGaps = gaps.length > 0;
    this.#isPolling = false;
  }

  /** With the polls switched off, nothing would ever clear them. */
  async forgetAlerts(): Promise<void> {
    await Promise.all([
      this.#alerts.reconcile(FAILED_FAMILY, [], { absent: () => 'forget' }),
      this.#alerts.forget(UNREAD_KEY),
    ]);
  }

  /** Runs an admin's change, during which polls leave the service alone, and ends its alert if that is due. */
  async whileChanging(name: string, change: () => Promise<Service>): Promise<Service> {
    if (this.#changing.has(name))
      throw new Refusal('conflict', phrase`Another change to ${name} is still under way`);
    this.#changing.add(name);
    this.#changed.add(name);
    try {
      const service = await change();
      const verdict = verdictOn(service.startup === 'enabled' ? service : undefined);
      this.#previous?.set(name, service);
      if (verdict === 'forget') await this.#alerts.forget(failedKey(name));
      else if (verdict !== 'keep')
        await this.#alerts.clear(failedKey(name), verdict === 'clear' ? {} : { recovery: verdict });
      return service;
    } finally {
      this.#changing.delete(name);
    }
  }

  #judge(current: Map<string, ServiceStatus>): void {
    const previous = this.#previous;
    const isSteady = (name: string): boolean =>
      previous !== undefined &&
      !this.#changed.has(name) &&
      previous.get(name)?.state === current.get(name)?.state;
    const failed = [...current.values()].filter(({ name, state }) => state === 'failed' && isSteady(name));
    void this.#alerts.reconcile(FAILED_FAMILY, failed.map(failedAlert), {
      absent: ({ data }) =>
        isSteady(String(data.service)) ? verdictOn(current.get(String(data.service))) : 'keep',
    });
    for (const name of this.#changed) current.delete(name);
    this.#previous = current;
  }
}
