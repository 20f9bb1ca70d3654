import { createHash, randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startSnapshots } from '../support/preserver.js';
import { recoveryVerbs } from '../support/replication.js';
import { until } from '../support/wait.js';

export const MIB = 2 ** 20;

/** A daemon with a source pool and a target pool, and the verbs that the OpenZFS tests share. */
export async function startRig(t, settings) {
  const preserver = await startSnapshots(t, { settings: { PRESERVER_RETRY_SECONDS: 3600, ...settings } });
  const { zfs, api } = preserver;
  const [tank, vault] = [await zfs.createPool({ megabytes: 512 }), await zfs.createPool({ megabytes: 512 })];
  const keyFile = join(zfs.folder, 'key');
  writeFileSync(keyFile, 'a passphrase');
  const get = (property, name) => zfs.zfs('get', '-Hpo', 'value', property, name);
  const newestJob = async (task) => (await api.get(`/api/jobs/?process_id=${task.process_id}`)).body.jobs[0];

  return {
    ...preserver,
    ...recoveryVerbs(api),
    tank: tank.name,
    vault: vault.name,
    get,
    keyLocation: `file://${keyFile}`,
    encrypted: ['encryption=on', 'keyformat=passphrase', `keylocation=file://${keyFile}`].flatMap(
      (option) => ['-o', option],
    ),
    addTask: (dataset, target, fields) =>
      preserver.create('/api/replication_tasks/', { dataset, target, frequency: 'manual', ...fields }),
    lastLog: async (task) => (await api.get(`/api/jobs/${(await newestJob(task)).id}/log`)).text,
    checksum: async (dataset, file) =>
      createHash('sha256')
        .update(readFileSync(join(await get('mountpoint', dataset), file)))
        .digest('hex'),

    /** Adds a file that is named for the snapshot, and takes that snapshot. */
    async grow(dataset, label, bytes = 1000) {
      writeFileSync(join(await get('mountpoint', dataset), label), randomBytes(bytes));
      await zfs.zfs('snapshot', '-r', `${dataset}@${label}`);
    },

    /** Kills a run once the target has something to resume from. */
    async cut(task, copy = task.copy) {
      await api.patch(task.path, { bandwidth_limit: MIB / 4 });
      await api.post(`${task.path}/run`);
      await until(async () => (await api.get(task.path)).body.progress?.sent_bytes > 3 * MIB);
      await api.post(`/api/jobs/${(await newestJob(task)).id}/kill`);
      await task.idle();
      await api.patch(task.path, { bandwidth_limit: null });
      await until(async () => (await get('receive_resume_token', copy)) !== '-');
    },
  };
}
