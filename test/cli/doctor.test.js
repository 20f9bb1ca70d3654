import { chmodSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { RUNNING_CHECKS } from '../../dist/cli/doctor/running.js';
import { startDaemon } from '../support/daemon.js';
import { standInZpool } from '../support/host.js';

const zpool = standInZpool();
const daemon = await startDaemon(t);

async function doctor(settings) {
  const { exitCode, stdout } = await daemon.cli(['doctor', '--json'], { settings, env: zpool.env });
  return { exitCode, ...Object.fromEntries(JSON.parse(stdout).map((report) => [report.check, report])) };
}

t.test('a sound host has no problem', async (t) => {
  t.match(await doctor(), {
    exitCode: 0,
    database: { verdict: 'ok' },
    daemon: { verdict: 'ok', message: daemon.url },
    notifications: { verdict: 'warning', remedy: 'channels add' },
  });
});

t.test('it names each fault of a set-up, and changes nothing', async (t) => {
  const [STATE_DIR, missing] = ['new', 'missing'].map((name) => join(daemon.folder, name));
  const settings = { STATE_DIR, POSTGRES_BIN_DIR: missing, TLS_CERT: missing, TLS_KEY: missing };
  t.match(await doctor({ ...settings, LOG: 'syslog', SYSLOG_SOCKET: missing }), {
    exitCode: 1,
    'state directory': { verdict: 'ok', message: 'will be made' },
    database: { verdict: 'problem', message: 'POSTGRES_BIN_DIR' },
    certificate: { verdict: 'problem', message: missing },
    syslog: { verdict: 'problem', remedy: 'SYSLOG_SOCKET' },
    daemon: { verdict: 'problem', message: 'another program has that port' },
  });
  t.notOk(existsSync(STATE_DIR));

  const CONFIG = join(daemon.folder, 'deckhand.conf');
  writeFileSync(CONFIG, '\nPROT=1\n');
  t.match(await doctor({ CONFIG }), { exitCode: 1, config: { message: `${CONFIG}:2` } });
});

t.test('a pool that is not ONLINE is a problem', async (t) => {
  zpool.show({ health: 'SUSPENDED' });
  t.match(await doctor(), { exitCode: 1, zfs: { verdict: 'problem', message: 'tank is SUSPENDED' } });
  zpool.show();
  t.match(await doctor(), { exitCode: 0, zfs: { verdict: 'ok', message: 'tank' } });
});

t.test('a pool that receives a copy needs no schedule', async (t) => {
  const push = { enabled: true, direction: 'push', dataset: 'tank/home' };
  const status = {
    store_error: null,
    host: { pools: ['tank', 'backup', 'pulled', 'vault'].map((name) => ({ name })) },
    snapshot_schedules: [{ enabled: true, dataset: 'tank/home' }],
    replication_tasks: [
      { ...push, host: null, copy: 'backup/home' },
      { ...push, host: 'nas', copy: 'vault/home' },
      { ...push, host: 'web', copy: 'pulled/www', direction: 'pull' },
    ],
  };
  t.match(RUNNING_CHECKS.snapshots({ status }), { verdict: 'warning', message: /schedule on vault$/ });
});

t.test('a database that is down', async (t) => {
  const bringBack = await daemon.stopDatabase();
  t.match(await doctor(), {
    exitCode: 1,
    daemon: { verdict: 'problem', message: 'database', remedy: 'alarm' },
  });
  await bringBack();
});

t.test('an admin key that is open to others, and no longer taken', async (t) => {
  const file = join(daemon.stateDir, 'admin.key');
  writeFileSync(file, 'stale');
  chmodSync(file, 0o644);
  t.match(await doctor(), {
    exitCode: 1,
    'admin key': { remedy: `chmod 600 ${file}` },
    daemon: { verdict: 'problem', remedy: 'deckhand keys recover' },
  });
});

t.test('a daemon that was killed is not running', async (t) => {
  await daemon.kill();
  t.match((await daemon.cli(['doctor'])).stdout, /warning +daemon +Not running.*\n +-> Start/);
});
