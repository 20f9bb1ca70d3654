import { randomUUID } from 'node:crypto';
import { basename } from 'node:path';
import { Refusal } from '../../common/errors.js';
import { quote } from '../../common/phrase.js';
import { submitOne } from '../jobs/submit-one.js';
import type { Dispatcher, Job } from '../jobs/types.js';
import {
  fetchCommand,
  IOHYVE,
  listGuests,
  listIsos,
  removeIso,
  renameIso,
  setUpNetwork,
  setUpPool,
} from '../../platform/host/iohyve.js';
import { runProgram } from '../../platform/host/run.js';
import { askHost } from './host-failure.js';
import { GUEST_KIND } from './kinds.js';

async function listDatasetNames(): Promise<string[]> {
  return (await askHost(runProgram('zfs', ['list', '-H', '-o', 'name']))).stdout.split('\n');
}

function poolOfIohyve(datasets: readonly string[]): string | undefined {
  return datasets.find((name) => /^[^/]+\/iohyve\/ISO$/.test(name))?.split('/')[0];
}

async function requireIso(name: string): Promise<string[]> {
  const isos = await askHost(listIsos());
  if (!isos.includes(name)) throw new Refusal('notFound', `There is no image ${quote(name)}`);
  return isos;
}

/** Sets iohyve up, starts and stops its virtual machines, and manages their installation images. */
export class Guests {
  readonly #dispatcher: Dispatcher;

  constructor(dispatcher: Dispatcher) {
    this.#dispatcher = dispatcher;
  }

  async isSetUp(): Promise<boolean> {
    return poolOfIohyve(await listDatasetNames()) !== undefined;
  }

  async setUp(pool: string, nic: string): Promise<void> {
    const datasets = await listDatasetNames();
    if (!datasets.includes(pool)) throw new Refusal('notFound', `There is no pool ${quote(pool)}`);
    const current = poolOfIohyve(datasets) ?? pool;
    // Older versions of iohyve would mount the new pool's dataset over the guests of the old.
    if (current !== pool) throw new Refusal('conflict', `iohyve is already set up on ${quote(current)}`);
    // The pool comes last, since it is what counts as being set up.
    await askHost(setUpNetwork(nic));
    await askHost(setUpPool(pool));
  }

  async renameIso(source: string, target: string): Promise<void> {
    // iohyve would rename the file, and only then fail to rename its dataset.
    if ((await requireIso(source)).includes(target))
      throw new Refusal('conflict', `There already is an image ${quote(target)}`);
    await askHost(renameIso(source, target));
  }

  async removeIso(name: string): Promise<void> {
    await requireIso(name);
    await askHost(removeIso(name));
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
