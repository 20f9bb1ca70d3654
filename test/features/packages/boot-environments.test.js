import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { freebsdStandIns } from '../../support/freebsd.js';

const host = freebsdStandIns(t);
const daemon = await startDaemon(t, { env: host.env });
const [api, socket] = [await apiClient(daemon), await daemon.connect()];
const beadm = async (action, args) => (await socket.call('sysadm/beadm', { action, ...args }))[action];
const BASE = '/api/boot_environments/';

t.test('the seven actions, in the original shapes', async (t) => {
  const running = { active: 'NR', mount: '/', space: '1.52G', date: '2024-01-15 09:30', nick: 'default' };
  t.strictSame(await beadm('listbes'), { default: running });
  for (const [action, args, added] of [
    ['createbe', { newbe: 'one' }],
    ['createbe', { newbe: 'two', clonefrom: 'one' }],
    ['renamebe', { source: 'two', target: '14.2-RELEASE_x' }],
    ['activatebe', { target: '14.2-RELEASE_x' }],
    ['mountbe', { be: 'one' }, { mountpoint: '/tmp/be_mount.Ab3d' }],
  ])
    t.strictSame(await beadm(action, args), { ...args, ...added }, action);
  t.has(await beadm('listbes'), {
    default: { active: 'N' },
    '14.2-RELEASE_x': { active: 'R', mount: '-' },
    one: { active: '-', mount: '/tmp/be_mount.Ab3d' },
  });
  t.strictSame(await beadm('umountbe', { be: 'one' }), { be: 'one' });
  t.strictSame(await beadm('destroybe', { target: 'one' }), { target: 'one' });
  t.strictSame(Object.keys(await beadm('listbes')), ['14.2-RELEASE_x', 'default']);
  t.equal(host.takeCalls()[1], 'bectl create -r -e one two');
});

t.test('what would harm the host never reaches bectl', async (t) => {
  for (const [action, args, code, detail] of [
    ['destroybe', { target: 'default' }, 409, /runs from/],
    ['destroybe', { target: '14.2-RELEASE_x' }, 409, /will boot from/],
    ['destroybe', { target: 'default@monday' }, 404, /no boot environment/],
    ['umountbe', { be: 'default' }, 409, /runs from/],
    ['umountbe', { be: '14.2-RELEASE_x' }, 409, /not mounted/],
    ['mountbe', { be: 'default' }, 409, /mounted at \//],
    ['mountbe', { be: '14.2-RELEASE_x', mountpoint: host.folder }, 400, /empty folder/],
    ['mountbe', { be: '14.2-RELEASE_x', mountpoint: 'mnt' }, 400, /full path/],
    ['createbe', { newbe: 'default' }, 409, /already/],
    ['createbe', { newbe: 'x', clonefrom: 'none' }, 404, /"none"/],
    ...['-e', 'a b', 'a@b', 'a/b', 'a\n', 'x'.repeat(129)].map((newbe) => [
      'createbe',
      { newbe },
      400,
      /128/,
    ]),
    ['renamebe', { source: 'default', target: '-x' }, 400, /128/],
  ])
    await t.rejects(beadm(action, args), { code, detail }, `${action} ${JSON.stringify(args)}`);
  t.strictSame(host.takeCalls(), []);
});

t.test('/api', async (t) => {
  t.has(await api.post(BASE, { name: 'trial' }), { status: 201, body: { name: 'trial', running: false } });
  t.has((await api.post(`${BASE}trial/activate`, { once: true })).body, { active: false, active_once: true });
  t.equal((await api.delete(`${BASE}trial`)).status, 409);
  t.equal((await api.post(`${BASE}trial/rename`, { name: 'other' })).status, 409);
  t.has((await api.post(`${BASE}default/activate`)).body, { running: true, active: true });
  t.equal((await api.get(`${BASE}trial`)).body.active_once, false, 'which would have won');

  const mountpoint = join(host.folder, 'empty folder');
  mkdirSync(mountpoint);
  t.equal((await api.post(`${BASE}trial/mount`, { mountpoint })).body.mountpoint, mountpoint);
  host.set('be-busy');
  t.match(await api.post(`${BASE}trial/unmount`), { status: 424, text: /busy/ });
  t.equal((await api.delete(`${BASE}trial`)).status, 409);
  t.equal((await api.delete(`${BASE}trial?force=true`, { key: await api.keyFor('plan') })).status, 403);
  t.equal((await api.delete(`${BASE}trial?force=true`)).status, 204);
  const { boot_environments: left } = (await api.get(BASE, { key: await api.keyFor('audit') })).body;
  t.strictSame(
    left.map(({ name }) => name),
    ['14.2-RELEASE_x', 'default'],
  );
  t.equal(left[1].created_at, new Date(2024, 0, 15, 9, 30) / 1000);
});

t.test('a host on UFS has none, and does not offer the class', async (t) => {
  host.set('ufs');
  t.match(await api.get(BASE), { status: 424, text: /libbe_init/ }, 'one that had them has a fault');
  await daemon.restart();
  t.strictSame((await daemon.http('GET', BASE)).body, { supported: false, boot_environments: [] });
  t.equal((await daemon.http('POST', BASE, { body: { name: 'x' } })).status, 404);
  t.notOk('sysadm/beadm' in (await (await daemon.connect()).call('rpc/query', {})));
});
