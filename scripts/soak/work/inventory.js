import { attempt } from './attempt.js';

const ITEMS = 4;

/** Adjusts a few quantities that hover about their minimum, so that writers collide and alerts come and go. */
export class InventoryWork {
  /** By note: `{ fate, itemId, delta }`. */
  sent = new Map();
  itemIds = [];

  constructor(findings) {
    this.findings = findings;
  }

  async prepare(client) {
    ({ id: this.pointId } = await client.api('PUT', '/api/inventory/', { name: 'Shelf' }));
    while (this.itemIds.length < ITEMS) {
      const item = { name: `Part ${this.itemIds.length}`, min_on_hand_qty: 3 };
      this.itemIds.push((await client.api('PUT', '/api/inventory_items/', item)).id);
    }
  }

  async step(client, random) {
    const note = `change-${this.sent.size}`;
    const change = { itemId: random.pick(this.itemIds), delta: random.pick([-3, -2, -1, 1, 2, 2]) };
    this.sent.set(note, change);
    const body = { item_id: change.itemId, delta: change.delta, note };
    const send = () => client.api('POST', `/api/inventory/${this.pointId}/adjust`, body);
    ({ fate: change.fate } = await attempt(send, this.findings, [409]));
    return change.fate;
  }
}
