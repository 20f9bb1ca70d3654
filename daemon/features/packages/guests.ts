import { randomUUID } from 'node:crypto';
import { basename } from 'node:path';
import { Refusal } from '../../common/errors.js';
import { quote } from '../../common/phrase.js';
import { submitOne } from '../jobs/submit-one.js';
import type { Dispatcher, Job } from '../jobs/types.js';
import { fetchCommand, IOHYVE, listGuests } from '../../platform/host/iohyve.js';
import { askHost } from './host-failure.js';
import { GUEST_KIND } from './kinds.js';

/** Starts and stops iohyve's virtual machines, and fetches their installation images. */
export class Guests {
  readonly #dispatcher: Dispatcher;

  constructor(dispatcher: Dispatcher) {
    this.#dispatcher = dispatcher;
  }

  fetchIso(url: string, username: string): Promise<Job> {
    return submitOne(this.#dispatcher, {
      processId: `sysadm_iohyve_fetch::{${randomUUID()}}`,
      commands: [fetchCommand(url)],
      username,
      kind: GUEST_KIND,
      metadata: { filename: basename(url) },
    });
  }

  /** As a job, since the guest lives on in a background child of the command and must outlive the daemon. */
  async turn(verb: 'start' | 'stop', name: string, username: string): Promise<Job> {
    // iohyve itself exits with 0 in these cases.
    const guest = (await askHost(listGuests())).get(name);
    if (guest === undefined) throw new Refusal('notFound', `There is no guest ${quote(name)}`);
    if ((guest.running === 'YES') === (verb === 'start')) {
      throw new Refusal(
        'conflict',
        `The guest ${quote(name)} is ${verb === 'start' ? 'already' : 'not'} running`,
      );
    }
    return submitOne(this.#dispatcher, {
      processId: `sysadm_iohyve_${verb}::${name}`,
      commands: [[IOHYVE, verb, name]],
      username,
      queue: 'iohyve_queue',
      kind: GUEST_KIND,
    });
  }
}
