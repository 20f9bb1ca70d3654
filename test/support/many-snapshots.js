// Runs the transfer program on a stand-in `zfs` that lists any number of snapshots, the same on both sides.
import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { scratchFolder } from './folders.js';

const TRANSFER = join(import.meta.dirname, '../../dist/features/replication/transfer/main.js');
const REPORT_MEMORY = `data:text/javascript,process.on('exit', () => console.error(process.resourceUsage().maxRSS))`;

const zfs = (datasets, each) => `#!/bin/sh
for root; do :; done
case "$*" in
-\\?) printf 'usage:\\n\\tsend [-nP] <snapshot>\\n\\treceive <filesystem>\\n' ;;
list*) awk -v root=$root 'BEGIN { print root "\\t-\\t-\\t-\\t-"; for (d = 0; d < ${datasets}; d++) print root "/d" d "\\t-\\t-\\t-\\t-" }' ;;
*createtxg*) awk -v root=$root 'BEGIN {
  for (d = 0; d < ${datasets}; d++) for (s = 1; s <= ${each}; s++) {
    name = sprintf("%s/d%d@autosnap_2026-01-01_%08d_hourly", root, d, s)
    printf "%s\\tguid\\t-\\t1844674%04d%08d\\n%s\\tcreatetxg\\t-\\t%d\\n", name, d, s, name, s
    printf "%s\\tcreation\\t-\\t%d\\n%s\\tuserrefs\\t-\\t0\\n", name, 1500000000 + 60 * s, name
    printf "%s\\tdeckhand:schedule\\t-\\t-\\n", name
  } }' ;;
esac`;

/** Gives the folder that holds the stand-in. */
export function installManySnapshots(datasets, each) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'zfs'), zfs(datasets, each), { mode: 0o755 });
  writeFileSync(join(folder, 'zpool'), '#!/bin/sh\n', { mode: 0o755 });
  return folder;
}

/** Gives the run's output, and its peak memory in bytes. */
export async function replicateMany(datasets, each) {
  const folder = installManySnapshots(datasets, each);
  const definition = {
    ...{ dataset: 'tank/data', copy: 'vault/data', ssh: null, recursive: true, exclude: [] },
    ...{ target_retention: 'source', adopted: ['autosnap_*'], bandwidth_limit: null },
  };
  const order = join(folder, 'order.json');
  writeFileSync(order, JSON.stringify({ startedAt: 1, tag: 'abc', timeZone: 'UTC', definition }));
  const { stderr } = await execa(process.execPath, ['--import', REPORT_MEMORY, TRANSFER, order], {
    env: { PATH: folder + delimiter + process.env.PATH, NODE_OPTIONS: '' },
    reject: false,
  });
  return { ...JSON.parse(readFileSync(`${order}.report`, 'utf8')), peakBytes: Number(stderr) * 1024 };
}
