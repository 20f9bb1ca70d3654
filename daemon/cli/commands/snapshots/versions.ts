import { readFileVersions } from '../../../clients/library/file-versions.js';
import { formatAge, formatBytes } from '../../../common/human.js';
import { quote } from '../../../common/phrase.js';
import type { Command } from '../../command.js';
import { connected } from '../../connection.js';
import { addressOf, DATASET_FLAG } from '../../preserver/file-address.js';

export const command: Command = {
  summary: 'List the distinct versions of a file or folder, also a deleted one',
  args: '<file>',
  flags: { dataset: DATASET_FLAG },
  run: connected((invocation, word: string) => async (client) => {
    const [{ out }, address] = [invocation, addressOf(invocation, word)];
    const versions = await readFileVersions(client, address);
    if (versions.length === 0) throw new Error(`No snapshot has ${quote(address.path, 300)}`);
    const rows = versions.map((each) => [
      each.snapshot,
      formatAge(each.created),
      formatAge(each.modified),
      each.type === 'file' ? formatBytes(each.size_bytes) : each.type,
      each.snapshot_count,
      each.is_current ? 'as it is now' : '',
    ]);
    out.result({ versions }, () =>
      out.table(['SNAPSHOT', 'TAKEN', 'MODIFIED', 'SIZE', 'SNAPSHOTS', 'NOTE'], rows),
    );
  }),
};
