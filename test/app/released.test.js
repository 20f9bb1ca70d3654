// What the released build stored and started is opened by today's.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { MAIN, startDaemon, TestDaemon } from '../support/daemon.js';
import { scratchFolder } from '../support/folders.js';
import { ROOT } from '../support/install.js';
import { releasedMain, withoutReleased } from '../support/released.js';
import { until } from '../support/wait.js';

const LISTS = [
  'machines/',
  'users/',
  'options/',
  'options/notify_channels/',
  'inventory/',
  'inventory_items/',
  'inventory/history',
];

t.test("a released daemon's data, backup and running job", { skip: withoutReleased }, async (t) => {
  const folder = scratchFolder();
  const daemon = await startDaemon(t, {
    main: await releasedMain(),
    settings: { STATE_DIR: join(folder, 'state') },
  });
  const api = async (method, path, body, on = daemon) => {
    const reply = await on.http(method, `/api/${path}`, { body });
    if (reply.status >= 300) throw new Error(`${method} ${path}: ${reply.text}`);
    return reply.body;
  };
  const readAll = (on) => Promise.all(LISTS.map((path) => api('GET', path, undefined, on)));

  const item = await api('PUT', 'inventory_items/', { name: 'Disk', part_number: 'D-1' });
  await api('PUT', 'inventory/', { name: 'Shelf', items: { [item.id]: 3 } });
  await api('PUT', 'options/timezone', { value: 'BST' });
  await api('PUT', 'options/notify_channels/', { name: 'Hook', url: daemon.url, min_severity: null });
  const user = await api('PUT', 'users/', { username: 'ops', access_level: 'shop' });
  const { key } = await api('POST', `users/${user.id}/keys`);
  const alert = await api('PUT', 'alerts/', { key: 'mine', message: 'Look at the fan' });
  const stored = await readAll();
  const backup = join(folder, 'backup.gz');
  writeFileSync(backup, (await daemon.http('POST', '/api/backup')).bytes);

  const signal = join(folder, 'go on');
  const script = `echo before; until [ -e "$0" ]; do sleep 0.1; done; echo after`;
  const job = await api('POST', 'jobs/', { commands: [`sh -c '${script}' '${signal}'`, 'echo second'] });
  const log = async () => (await daemon.http('GET', `/api/jobs/${job.id}/log`)).text;
  await until(async () => (await log()) === 'before\n');
  const { seq } = await api('GET', 'event_bus/');

  daemon.main = MAIN;
  await daemon.restart();
  t.has(await readAll(), stored, 'the models');
  t.has(await api('GET', `alerts/${alert.id}`), alert, 'the alert');
  t.match((await daemon.http('GET', '/api/', { key })).body.user, { username: 'ops' }, 'the key');
  const socket = await daemon.connect();
  await socket.call('events/subscribe', { topics: ['dispatcher'], since: seq });
  writeFileSync(signal, '');
  await until(async () => (await api('GET', `jobs/${job.id}`)).state === 'finished');
  t.match(await api('GET', `jobs/${job.id}`), { outcome: 'succeeded', return_codes: [0, 0] }, 'the job');
  t.equal(await log(), 'before\nafter\nsecond\n', 'ran once');

  const zoneAlert = async () =>
    Object.values(await api('GET', 'alerts/')).find((each) => /^TimeZone/.test(each.key));
  t.match(
    await until(zoneAlert),
    { severity: 'WARNING', message: /BST to mean Asia\/Dhaka/ },
    'a stored BST',
  );
  const refusal = { status: 400, body: { error: /bst stands for several.*Europe\/London/ } };
  t.match(await daemon.http('PUT', '/api/options/timezone', { body: { value: 'bst' } }), refusal);
  t.match(await daemon.http('GET', '/api/', { headers: { 'x-timezone': 'bst' } }), refusal);
  await api('PUT', 'options/timezone', { value: 'Europe/London' });
  await until(async () => (await zoneAlert()) === undefined);

  const restored = new TestDaemon({ settings: { STATE_DIR: join(folder, 'restored') } });
  t.teardown(() => restored.destroy());
  t.match(await restored.cli(['restore', backup]), { exitCode: 0 });
  await restored.start();
  t.has(await readAll(restored), stored, 'the backup');
});

t.test('the paths that stored jobs and programs name still work', async (t) => {
  const transfer = await execa(
    process.execPath,
    [join(ROOT, 'dist/preserver/transfer/main.js'), join(scratchFolder(), 'order.json')],
    { reject: false, all: true },
  );
  t.match(transfer.all, /This run is over/);
  t.equal((await import('../../dist/client/index.js')).createClient, (await import('deckhand')).createClient);
});
