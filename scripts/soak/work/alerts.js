import { attempt } from './attempt.js';

/** The lookups list every alert, so with no limit their replies would grow, and the load would not be steady. */
const MAX_KEPT = 100;

/** Raises alerts with keys of their own, and dismisses most of them again. */
export class AlertWork {
  /** By key: `{ fate, id, dismissal }`, where `dismissal` is the fate of the DELETE, if one was sent. */
  sent = new Map();
  #toDismiss = [];
  #kept = 0;

  constructor(findings) {
    this.findings = findings;
  }

  step(client, random) {
    const isKept = random.chance(0.2) && this.#kept++ < MAX_KEPT;
    return this.#toDismiss.length > 10 ? this.#dismiss(client) : this.#raise(client, isKept);
  }

  async #raise(client, isKept) {
    const [key, alert] = [`alert-${this.sent.size}`, {}];
    this.sent.set(key, alert);
    const send = () => client.api('PUT', '/api/alerts/', { key, message: `About ${key}` });
    const { fate, reply } = await attempt(send, this.findings);
    Object.assign(alert, { fate, id: reply?.id });
    if (fate === 'acknowledged' && !isKept) this.#toDismiss.push(alert);
    return fate;
  }

  async #dismiss(client) {
    const alert = this.#toDismiss.shift();
    const send = () => client.api('DELETE', `/api/alerts/${alert.id}`);
    ({ fate: alert.dismissal } = await attempt(send, this.findings, [404]));
    return alert.dismissal;
  }
}
