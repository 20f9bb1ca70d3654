import { writeFileSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { startSnapshots } from './preserver.js';
import { SLOWDOWN, until } from './wait.js';

export const TASKS = '/api/replication_tasks/';

/** Each waits for the end. `restore` gives the job's outcome and log, or the reply that refused it. */
export function recoveryVerbs(api) {
  return {
    async restore({ path }, body) {
      const started = await api.post(`${path}/restore`, body);
      if (started.status !== 202) return started;
      const job = `/api/jobs/${started.body.job_id}`;
      const outcome = await until(async () => (await api.get(job)).body.outcome ?? pause(100 * SLOWDOWN));
      return { outcome, log: (await api.get(`${job}/log`)).text };
    },
    async verify({ path }) {
      await api.post(`${path}/verify`);
      return until(async () => {
        const { verification } = (await api.get(path)).body;
        return verification.state === 'idle' ? verification : pause(100 * SLOWDOWN);
      });
    },
  };
}

/** A daemon that polls often, a source pool and a target pool, and the verbs of replication's tests. */
export async function startReplication(t, { settings, env } = {}) {
  const rig = await startSnapshots(t, {
    env,
    settings: { REPLICATION_POLL_SECONDS: SLOWDOWN, PRESERVER_RETRY_SECONDS: 3600, ...settings },
  });
  const { zfs, api } = rig;
  const [tank, vault] = [await zfs.createPool(), await zfs.createPool()];
  const get = (property, name, host = zfs) => host.zfs('get', '-Hpo', 'value', property, name);
  const fileOf = async (dataset, name) => zfs.reach(await get('mountpoint', dataset), name);

  return {
    ...rig,
    ...recoveryVerbs(api),
    tank,
    vault,
    get,
    fileOf,
    write: async (dataset, name, content) => writeFileSync(await fileOf(dataset, name), content),
    read: async (task) => (await api.get(task.path)).body,
    /** The datasets from `root` down, each without `root`. */
    below: async (root) =>
      (await zfs.zfs('list', '-Hro', 'name', root)).split('\n').map((name) => name.slice(root.length)),
    async lastLog(task) {
      const [job] = (await api.get(`/api/jobs/?process_id=${task.process_id}`)).body.jobs;
      return (await api.get(`/api/jobs/${job.id}/log`)).text;
    },

    /** A dataset with children, a way to snapshot them all, and a task for it that has not run yet. */
    async prepare(name, children = [], fields = {}) {
      const [source, copy] = [`${tank.name}/${name}`, fields.target ?? `${vault.name}/${name}`];
      for (const dataset of [source, ...children.map((child) => `${source}/${child}`)])
        await zfs.zfs('create', dataset);
      const task = await rig.create(TASKS, { dataset: source, target: copy, frequency: 'manual', ...fields });
      return { source, copy, task, snap: (label) => zfs.zfs('snapshot', '-r', `${source}@${label}`) };
    },
  };
}
