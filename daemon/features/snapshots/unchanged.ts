import { Refusal } from '../../common/errors.js';
import { phrase } from '../../common/phrase.js';
import { localHost } from '../../platform/host/zfs/host.js';
import { readProperties } from '../../platform/host/zfs/listing.js';

/** Whether ZFS says of every dataset that nothing was written since this snapshot. Unknown counts as written. */
export async function isUnchangedSince(label: string, datasets: readonly string[]): Promise<boolean> {
  const property = `written@${label}`;
  const values = await readProperties(localHost, datasets, [property]).catch(() => undefined);
  return datasets.every((dataset) => values?.get(dataset)?.[property] === '0');
}

export async function requireWrittenProperty(dataset: string): Promise<void> {
  const { exitCode, stderr } = await localHost.run('zfs', ['get', '-Hp', 'written', dataset]);
  if (exitCode !== 0 && /invalid property/.test(stderr))
    throw new Refusal(
      'notImplemented',
      phrase`skip_unchanged needs the property written, which this ZFS lacks`,
    );
}
