// Every acknowledged alert and change of stock is there, and nothing that was refused.
import { expectCopies, readPages, tally } from './tally.js';

export async function checkAlerts(client, { sent }, findings) {
  const stored = new Map(Object.values(await client.api('GET', '/api/alerts/')).map((one) => [one.key, one]));
  for (const [key, { fate, id, dismissal }] of sent) {
    const alert = stored.get(`custom|${key}`);
    const complain = (holds, detail) => findings.expect(holds, 'writes are kept', `${key} ${detail}`);
    if (dismissal === undefined) expectCopies(findings, key, fate, alert ? 1 : 0);
    complain(dismissal !== 'refused', 'was gone before it was dismissed');
    complain(dismissal !== 'acknowledged' || !alert, 'is back after its dismissal');
    if (!alert) continue;
    const isAsSent =
      alert.message === `About ${key}` && alert.times_seen === 1 && alert.id === (id ?? alert.id);
    complain(isAsSent, `has become ${JSON.stringify(alert)}`);
  }
}

export async function checkInventory(client, { sent, pointId, itemIds }, findings) {
  const history = (await readPages(client, '/api/inventory/history', 'changes')).reverse();
  const copies = tally(history.map(({ note }) => note));
  for (const [note, { fate }] of sent) expectCopies(findings, note, fate, copies.get(note));

  const { items } = await client.api('GET', `/api/inventory/${pointId}`);
  for (const itemId of itemIds) {
    const sum = history
      .map(({ note }) => sent.get(note))
      .reduce((total, change) => total + (change.itemId === itemId ? change.delta : 0), 0);
    const quantity = items[itemId] ?? 0;
    findings.expect(
      quantity === sum,
      'writes are kept',
      `Item ${itemId} has ${quantity}, its changes ${sum}`,
    );
  }
}
