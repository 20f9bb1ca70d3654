import { setImmediate as nextTurn } from 'node:timers/promises';
import { type AlertContent, type Reader, type StoredAlert, viewAlert } from './view.js';

const CHARACTERS_PER_TURN = 256 * 1024;

/** Its content is still JSON text: parsed, `data` can take twenty times its size, too much to hold for all at once. */
export interface ListedAlert extends Omit<StoredAlert, 'content'> {
  readonly content: string;
}

/** The JSON object that maps ids to alerts, written in slices so that other clients are served meanwhile. */
export async function listingJson(alerts: readonly ListedAlert[], reader: Reader): Promise<Buffer> {
  const slices: Buffer[] = [];
  let slice = '{';
  for (const [index, alert] of alerts.entries()) {
    const view = viewAlert({ ...alert, content: JSON.parse(alert.content) as AlertContent }, reader);
    slice += `${index > 0 ? ',' : ''}"${alert.id}":${JSON.stringify(view)}`;
    if (slice.length < CHARACTERS_PER_TURN) continue;
    slices.push(Buffer.from(slice));
    slice = '';
    await nextTurn();
  }
  return Buffer.concat([...slices, Buffer.from(`${slice}}`)]);
}
