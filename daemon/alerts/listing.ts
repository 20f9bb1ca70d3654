import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Reader, type StoredAlert, viewAlert } from './view.js';

const ALERTS_PER_TURN = 500;

/** The JSON object that maps ids to alerts, written in slices so that other clients are served meanwhile. */
export async function listingJson(alerts: readonly StoredAlert[], reader: Reader): Promise<Buffer> {
  const slices = [Buffer.from('{')];
  for (let start = 0; start < alerts.length; start += ALERTS_PER_TURN) {
    if (start > 0) await nextTurn();
    const entries = alerts
      .slice(start, start + ALERTS_PER_TURN)
      .map((alert) => `"${alert.id}":${JSON.stringify(viewAlert(alert, reader))}`);
    slices.push(Buffer.from(`${start > 0 ? ',' : ''}${entries.join(',')}`));
  }
  return Buffer.concat([...slices, Buffer.from('}')]);
}
