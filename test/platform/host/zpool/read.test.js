// A script stands in for zpool, with the messages of OpenZFS and zfs-fuse.
import t from 'tap';
import { readZpoolState } from '../../../../dist/features/health/pools/zpool-state.js';
import { standInZpool } from '../../../support/host.js';
import { DEADLINE_MS } from '../../../support/wait.js';

const zpool = standInZpool();
Object.assign(process.env, zpool.env);
const read = () => readZpoolState([], DEADLINE_MS);

t.test('tools without a loaded ZFS mean no ZFS, and any other failure is an outage', async (t) => {
  for (const [message, zfs] of [
    ['The ZFS modules are not loaded.', 'absent'],
    ['The ZFS modules cannot be auto-loaded.', 'absent'],
    ['/dev/zfs and /proc/self/mounts are required.', 'absent'],
    ['Permission denied the ZFS utilities must be run as root.', 'absent'],
    ['internal error: failed to initialize ZFS library', 'absent'],
    ['Failed to load zfs module: No such file or directory', 'absent'],
    ['Please make sure that the zfs-fuse daemon is running.', 'absent'],
    ['No such file or directory', 'absent'],
    ['internal error: out of memory', 'unresponsive'],
  ]) {
    zpool.become(`echo '${message}' >&2; exit 1`);
    t.has(await read(), { zfs }, message);
  }
});

t.test('a disk that fails between zpool list and zpool status degrades its pool at once', async (t) => {
  zpool.become(`
    if [ "$1" = status ]; then
      touch "$0.failed"
      printf '  pool: tank\\nconfig:\\n\\n\\tNAME STATE\\n\\ttank DEGRADED 0 0 0\\n\\t  ada0 FAULTED 0 0 0\\n'
    else
      [ -e "$0.failed" ] && health=DEGRADED || health=ONLINE
      printf 'NAME SIZE ALLOC FREE CAP DEDUP HEALTH ALTROOT\\ntank 1G 0 1G 0%% 1.00x %s -\\n' $health
    fi`);
  t.has((await read()).pools, [{ health: 'DEGRADED', devices: [{ name: 'ada0', state: 'FAULTED' }] }]);
});

t.test('zpool status is spared only for well pools that zpool list shows unchanged', async (t) => {
  zpool.show();
  const [pool] = (await read()).pools;
  const known = { ...pool, advice: 'from before' };
  const isSpared = async (fields, isRecent = true) =>
    (await readZpoolState([{ ...known, ...fields }], DEADLINE_MS, isRecent)).pools[0].advice === known.advice;
  t.equal(await isSpared({}), true);
  t.equal(await isSpared({}, false), false);
  t.equal(await isSpared({ data_errors: 1 }), false);
  t.equal(await isSpared({ scan: { state: 'running' } }), false);
  zpool.show({ percent: 13 });
  t.equal(await isSpared({}), false);
});
