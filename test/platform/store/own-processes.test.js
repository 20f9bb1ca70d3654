import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { uptime } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { pino } from 'pino';
import t from 'tap';
import { isSameProcess, readProcess } from '../../../dist/platform/host/process-identity.js';
import { clusterDataDir } from '../../../dist/platform/store/cluster/layout.js';
import { findPostmaster, stopPostmaster } from '../../../dist/platform/store/cluster/postmaster.js';
import { PrivateDatabase } from '../../../dist/platform/store/backup/recovery/private-database.js';
import { copyEmptyCluster } from '../../support/empty-cluster.js';
import { scratchFolder } from '../../support/folders.js';
import { isAlive } from '../../support/processes.js';

const start = (STATE_DIR) =>
  PrivateDatabase.start({ STATE_DIR, POSTGRES_BIN_DIR: '' }, pino({ level: 'silent' }));
const pidFile = (stateDir) => join(clusterDataDir(stateDir), 'postmaster.pid');
const pidOf = (stateDir) => parseInt(readFileSync(pidFile(stateDir), 'utf8'), 10);

async function newStateDir() {
  const stateDir = join(scratchFolder(), 'state');
  await copyEmptyCluster(stateDir);
  mkdirSync(stateDir, { recursive: true, mode: 0o700 });
  return stateDir;
}

const original = await newStateDir();
const database = await start(original);
t.teardown(() => database.stop());
const originalPid = pidOf(original);

for (const platform of new Set([process.platform, 'freebsd'])) {
  t.test(`as on ${platform}`, async (t) => {
    t.intercept(process, 'platform', { value: platform });

    t.test('a process is known by its start, until it has ended', async (t) => {
      const noted = uptime();
      const child = spawn('sleep', ['600']);
      const found = await readProcess(child.pid);
      t.match(found, { name: 'sleep', parent: process.pid });
      t.ok(found.uptime >= noted - 3 && found.uptime <= uptime() + 3);
      t.notOk(isSameProcess(found, { pid: child.pid, uptime: noted - 60 }));
      child.kill();
      await once(child, 'exit');
      for (const pid of [child.pid, 0, -1, NaN]) t.equal(await readProcess(pid), undefined);
    });

    t.test('a copy of a live state directory gets a server of its own', async (t) => {
      const copy = join(scratchFolder(), 'copy');
      await execa('cp', ['-Rp', original, copy], { reject: false });
      t.equal(pidOf(copy), originalPid);
      const second = await start(copy);
      t.not(pidOf(copy), originalPid);
      await second.stop();
      t.ok(isAlive(originalPid));

      // As after a power cut: the file is the copy's own, and its pid has gone to another PostgreSQL.
      const lines = readFileSync(pidFile(original), 'utf8').split('\n');
      for (const [startedAt, status] of [
        [lines[2], 'ready'],
        [lines[2] - 86_400, 'starting'],
      ]) {
        const stale = lines.with(1, clusterDataDir(copy)).with(2, startedAt).with(7, status);
        writeFileSync(pidFile(copy), stale.join('\n'));
        t.equal(await findPostmaster(clusterDataDir(copy)), undefined);
        await stopPostmaster(clusterDataDir(copy));
      }
      t.match(await findPostmaster(clusterDataDir(original)), { pid: originalPid, isReady: true });
    });

    t.test('our own server is adopted, even after a step of the clock', async (t) => {
      const lines = readFileSync(pidFile(original), 'utf8').split('\n');
      writeFileSync(pidFile(original), lines.with(2, lines[2] - 86_400).join('\n'));
      t.match(await findPostmaster(clusterDataDir(original)), { pid: originalPid });
      writeFileSync(pidFile(original), lines.join('\n'));
    });
  });
}
