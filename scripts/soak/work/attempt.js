import { DeckhandError } from '../../../dist/clients/library/index.js';

/**
 * Sends one write, once, and resolves to `{ fate, reply }`. An `acknowledged` write must be stored, a `refused` one must
 * not, and one whose fate is `unknown` may be. `refusals` are the statuses that this write may rightly get.
 */
export async function attempt(send, findings, refusals = []) {
  try {
    return { fate: 'acknowledged', reply: await send() };
  } catch (error) {
    if (!(error instanceof DeckhandError) || error.status === 503) return { fate: 'unknown' };
    findings.expect(refusals.includes(error.status), 'answers', `${error.status} ${error.message}`);
    return { fate: error.status < 500 ? 'refused' : 'unknown' };
  }
}
