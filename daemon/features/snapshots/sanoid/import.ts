import { Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import { localHost } from '../../../platform/host/zfs/host.js';
import { listDatasets } from '../../../platform/host/zfs/listing.js';
import { refuse } from '../refusals.js';
import type { Schedules } from '../tasks/schedules.js';
import { type Conversion, convertSanoid } from './convert.js';

/** Makes the schedules of a sanoid.conf, or only checks them. A dataset that has a schedule keeps it. */
export async function importSanoid(
  schedules: Schedules,
  text: string,
  isDryRun: boolean,
): Promise<Conversion> {
  const datasets = await listDatasets(localHost, undefined).catch(refuse);
  const converted = convertSanoid(
    text,
    datasets.map(({ name }) => name),
  );
  if (converted.schedules.length + converted.notes.length === 0)
    throw new Refusal('invalid', phrase`The sanoid file has no section that takes snapshots`);
  const kept = converted.schedules.filter(
    ({ definition }) => schedules.mainOf('snapshot', definition.dataset) !== undefined,
  );
  const added = converted.schedules.filter((each) => !kept.includes(each));
  await schedules.createAll(
    added.map(({ definition }) => definition),
    isDryRun,
  );
  const notes = kept.map(({ line, definition }) => ({
    line,
    reason: phrase`${definition.dataset} has a schedule already, which stays as it is`,
  }));
  return { schedules: added, notes: [...converted.notes, ...notes].sort((a, b) => a.line - b.line) };
}
