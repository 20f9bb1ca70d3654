import { createHash, randomBytes } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { apiClient } from './api.js';
import { startDaemon } from './daemon.js';
import { SLOWDOWN, until } from './wait.js';
import { startZfs } from './zfs.js';

/** The checksum of each file in a snapshot, read through a clone as the manual's restore does. */
export async function filesOf(zfs, snapshot) {
  const id = randomBytes(4).toString('hex');
  const [clone, mountpoint] = [`${snapshot.split(/[/@]/)[0]}/${id}`, join(zfs.folder, id)];
  await zfs.zfs('clone', '-o', `mountpoint=${mountpoint}`, snapshot, clone);
  const files = readdirSync(zfs.reach(mountpoint), { withFileTypes: true }).filter((entry) => entry.isFile());
  const checksum = (name) =>
    createHash('sha256')
      .update(readFileSync(zfs.reach(mountpoint, name)))
      .digest('hex');
  const checksums = Object.fromEntries(files.map(({ name }) => [name, checksum(name)]));
  await zfs.destroy(clone);
  if (files.length === 0) throw new Error(`${snapshot} holds no file`);
  return checksums;
}

/** A daemon on real ZFS, and the verbs of Life Preserver's tests. */
export async function startSnapshots(t, { settings, env } = {}) {
  const zfs = await startZfs(t);
  const daemon = await startDaemon(t, {
    wrap: zfs.wrap,
    env,
    settings: { STATE_POLL_SECONDS: 60, ...settings },
  });
  const api = await apiClient(daemon);
  const events = [];
  let socket;

  const reconnect = async () => {
    socket = await daemon.connect();
    socket.ws.on('message', () => {
      const { name, args } = socket.messages.at(-1);
      if (name === 'life_preserver') events.push(args);
    });
    await socket.subscribe(['life-preserver']);
  };
  await reconnect();

  const expect = (status, response) => {
    if (response.status !== status)
      throw new Error(`Expected ${status}, got ${response.status}: ${response.text}`);
    return response.body;
  };
  const handleOf = (collection, task) => {
    const path = collection + task.id;
    const idle = () =>
      until(async () => {
        const { body } = await api.get(path);
        // Each look costs CPU time that the run needs.
        return body.state === 'running' ? pause(100 * SLOWDOWN) : body;
      }, `${path} to end its run`);
    return { ...task, path, idle };
  };

  return {
    zfs,
    daemon,
    api,
    events,
    reconnect,
    call: async (action, args) => (await socket.call('sysadm/lifepreserver', { action, ...args }))[action],
    create: async (collection, fields) =>
      handleOf(collection, expect(201, await api.put(collection, fields))),
    /** The first task of a collection. */
    taskAt: async (collection) => handleOf(collection, Object.values((await api.get(collection)).body)[0]),

    /** Runs a task to its end, and gives it as it then is. */
    async run(task, query = '') {
      expect(202, await api.post(`${task.path}/run${query}`));
      return task.idle();
    },

    /** The names after the `@`, oldest first. */
    async labels(dataset, host = zfs) {
      const names = await host.zfs(
        'list',
        '-H',
        '-t',
        'snapshot',
        '-d',
        '1',
        '-s',
        'createtxg',
        '-o',
        'name',
        dataset,
      );
      return names.split('\n').flatMap((name) => name.split('@')[1] ?? []);
    },

    async alertOf(family, task) {
      const isIt = ({ key }) => (task ? key === `${family}?task=${task.id}` : key.startsWith(family));
      const find = async () => Object.values((await api.get('/api/alerts/')).body).find(isIt);
      const alert = await until(find, `a ${family}`);
      return {
        ...alert,
        act: async (action) => (await api.post(`/api/alerts/${alert.id}/action/${action}`)).status,
        cleared: () => until(async () => !(await find()), `the ${family} to clear`),
      };
    },
  };
}
