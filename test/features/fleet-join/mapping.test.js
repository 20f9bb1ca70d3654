import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { completeUrl, describeUrl } from '../../../dist/features/fleet-join/fleet-database.js';
import { mapAlertKey } from '../../../dist/features/fleet-join/references.js';
import { mapLocalCopy, mapOrderFiles } from '../../../dist/features/fleet-join/state-files.js';
import { effectiveDatabaseUrl, saveJoinedDatabase } from '../../../dist/platform/config/joined-database.js';
import { scratchFolder } from '../../support/folders.js';

const ids = {
  offsets: { machines: 10, preserver_tasks: 20, checks: 30, notification_channels: 40, inventory_items: 50 },
  merged: { notification_channels: { 2: 1 } },
};

t.test('only the ids in an alert key or a pattern change', async (t) => {
  const cases = {
    'PruneFailedAlert?task=3': 'PruneFailedAlert?task=23',
    'CheckAlert?id=1': 'CheckAlert?id=31',
    'LowStockAlert?item=2': 'LowStockAlert?item=52',
    'Any?channel_id=2': 'Any?channel_id=1',
    '*?task=3': '*?task=23',
    '*task=3': '*task=23',
  };
  for (const [key, mapped] of Object.entries(cases)) t.equal(mapAlertKey(ids, key), mapped);
  for (const key of [
    'FileSystemFullAlert?mount=/mnt/task=3',
    'PoolHealthAlert?pool=1',
    'custom|x?task=3',
    'Other?id=1',
  ])
    t.equal(mapAlertKey(ids, key), key);
});

t.test('the state directory is mapped once, however often that is begun', async (t) => {
  const dir = scratchFolder();
  const put = (name, value) => writeFileSync(join(dir, name), JSON.stringify(value));
  const get = (name) => JSON.parse(readFileSync(join(dir, name), 'utf8'));
  for (const folder of ['local', 'replication', 'postgres.join']) mkdirSync(join(dir, folder));
  put('local/machine.json', { id: 1, name: 'a' });
  put('local/preserver.tasks.json', { tasks: [{ id: 1, machineId: 1, tag: 'abc' }], unsaved: ['abc'] });
  put('local/replacements.json', { value: [{ id: 'uuid', spare: { item_id: 1, point_id: 1 } }] });
  put('replication/1.json', 'order');
  put('replication/restore-12.json', 'restore');

  mapLocalCopy(dir, ids);
  // As if it had been cut off between its two renames.
  renameSync(join(dir, 'local'), join(dir, 'postgres.join/local.next'));
  for (const map of [mapLocalCopy, mapLocalCopy, mapOrderFiles, mapOrderFiles]) map(dir, ids);
  t.same(get('local/machine.json'), { id: 11, name: 'a' });
  t.same(get('local/preserver.tasks.json').tasks, [{ id: 21, machineId: 11, tag: 'abc' }]);
  t.same(get('local/replacements.json').value, [{ id: 'uuid', spare: { item_id: 51, point_id: 1 } }]);
  t.same(readdirSync(join(dir, 'replication')).sort(), ['21.json', '21.json.report', 'restore-12.json']);
  put('replication/1.json.report', 'late');
  t.equal(get('replication/21.json.report'), 'late');
});

t.test('any password goes into the URL, and not into its description', async (t) => {
  const url = completeUrl('postgres://me@db:5/x?sslmode=require', 'a/b@c?#% é');
  t.equal(decodeURIComponent(new URL(url).password), 'a/b@c?#% é');
  t.equal(describeUrl(url), 'db:5/x');
  t.equal(describeUrl('postgres://me:p@ss@db/x?password=p'), 'db/x');
});

t.test('the joined database holds until DATABASE_URL is set to another', async (t) => {
  const dir = scratchFolder();
  t.equal(effectiveDatabaseUrl(dir, ''), '');
  saveJoinedDatabase(dir, 'postgres://fleet', 'postgres://own');
  t.same(
    ['', 'postgres://own', 'postgres://moved'].map((configured) => effectiveDatabaseUrl(dir, configured)),
    ['postgres://fleet', 'postgres://fleet', 'postgres://moved'],
  );
});
