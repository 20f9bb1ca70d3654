import type { DeckhandClient } from '../clients/library/client.js';
import { listChannels } from './channels.js';
import { formatHere } from './time-flags.js';
import { type Finding, ok, problem, warning } from './doctor/finding.js';

/** Whether an alarm would reach anybody. */
export async function checkNotifications(client: DeckhandClient): Promise<Finding> {
  const channels = await listChannels(client);
  if (channels.length === 0) return warning('Alerts are sent to nobody', 'deckhand channels add ops');

  const stuck = channels.filter(({ last_error }) => last_error !== null);
  if (stuck[0]) {
    const reasons = stuck.map(
      ({ name, waiting, last_error }) => `${name} (${waiting} waiting, ${last_error})`,
    );
    return problem(
      `Messages are not getting through to ${reasons.join(', ')}`,
      `deckhand channels test ${stuck[0].id}`,
    );
  }
  if (channels.every(({ min_severity }) => min_severity === null)) {
    return warning(
      'No channel gets built-in alerts',
      `deckhand channels set ${channels[0]?.id} --min-severity WARNING`,
    );
  }
  // A daemon of the release before has no silences.
  const silences = Object.values(await client.api('GET', '/api/alerts/silences/').catch(() => ({})));
  if (silences.length === 0) return ok(`Channels: ${channels.length}`);
  const end = Math.max(...silences.map(({ ends_at }) => ends_at));
  return warning(`Some alerts are silenced until ${formatHere(end)}`, 'deckhand alerts silences');
}
