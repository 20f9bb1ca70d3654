import t from 'tap';
import { z } from 'zod';
import { isWithinEdits, nearMiss } from '../../../dist/common/near-miss.js';
import { checkInput } from '../../../dist/servers/api/issues.js';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';

const daemon = await startDaemon(t);
const api = await apiClient(daemon);
const { body: item } = await api.put('/api/inventory_items/', { name: 'Fan' });
const { body: point } = await api.put('/api/inventory/', { name: 'Bin', items: { [item.id]: 1 } });
const [itemPath, pointPath] = [`/api/inventory_items/${item.id}`, `/api/inventory/${point.id}`];
const CSV = 'Name,Quantity\nFan,9\n';

const stock = async () => (await api.get(pointPath)).body.items[item.id];
const importCsv = (query, headers) =>
  api.post(`${pointPath}/import${query}`, CSV, { headers: { 'content-type': 'text/csv', ...headers } });

function importForm(fields, query = '') {
  const part = (disposition, text) =>
    `--cut\r\nContent-Disposition: form-data; ${disposition}\r\n\r\n${text}\r\n`;
  const others = Object.entries(fields).map(([name, value]) => part(`name="${name}"`, value));
  const body = [part('name="file"; filename="a.csv"', CSV), ...others, '--cut--\r\n'].join('');
  const headers = { 'content-type': 'multipart/form-data; boundary=cut' };
  return api.post(`${pointPath}/import${query}`, body, { headers });
}

t.test('a dry run that is asked for wrongly imports nothing', async (t) => {
  const names = [
    'dry-run',
    'dryrun',
    'dryRun',
    'DRY_RUN',
    'dry_runn',
    'dyr_run',
    'dry',
    '--dry-run',
    'dry_run[]',
  ];
  const queries = [
    ...names.map((name) => `${name}=1`),
    'dry_run',
    'dry-run',
    'dry_run=ture',
    'dry_run=%221%22',
  ];
  for (const query of [
    ...queries,
    'duplicates=sum&dry_run',
    'dry_run%3D1',
    'dry_run=1?duplicates=sum',
    'noop=1',
  ]) {
    const { status, body } = await importCsv(`?${query}`);
    t.match([status, body.suggestion], [400, '?dry_run=1'], query);
  }
  for (const name of ['dry_run', 'dry-run']) {
    const { status, body } = await importForm({ [name]: '1' });
    t.strictSame(
      [status, body.error],
      [400, `Nothing was done: "${name}" belongs in the URL, as ?dry_run=1`],
    );
  }
  t.equal((await importCsv('', { 'dry-run': '1' })).status, 400, 'as a header');
  t.equal((await importForm({ create_missing: '1' })).body.suggestion, '?create_missing=1');
  t.equal((await importForm({ dry_run: '1' }, '?dry_run=1')).status, 200, 'in both places');
  t.equal(await stock(), 1);

  t.equal((await importForm({ comment: 'May' }, '?_=1700000000')).status, 200, 'other names pass');
  t.equal(await stock(), 9);
});

t.test('every route that changes something refuses a dry run that it does not have', async (t) => {
  const missed = [];
  for (const [path, methods] of Object.entries(api.document.paths)) {
    if (/\/(dry_run|preview|ticket)$/.test(path)) continue;
    for (const method of Object.keys(methods).filter((verb) => verb !== 'get')) {
      const name = methods[method].parameters.some(({ name }) => name === 'dry_run') ? 'dry-run' : 'dry_run';
      const { body } = await api.request(
        method.toUpperCase(),
        `${path.replace(/\{\w+\}/g, '9999')}?${name}=1`,
      );
      if (body?.field !== name) missed.push(`${method} ${path}`);
    }
  }
  t.strictSame(missed, []);
  t.match((await api.delete(`${itemPath}?dry_run=1`)).body.error, /has no dry run/);
  t.match((await api.delete(itemPath, { body: { dry_run: true } })).body.error, /has no dry run/);
  t.equal((await api.get(itemPath)).status, 200);
});

t.test('a parameter in the wrong place, or misspelled', async (t) => {
  const form = { headers: { 'content-type': 'application/x-www-form-urlencoded' } };
  const reset = '/api/replication_tasks/9999/reset';
  const snapshot = { dataset: 'no-such-pool', snapshot: 'a' };
  const cases = [
    [api.post(reset, { destroy: true }), '?destroy=1'],
    [api.post(reset, 'destroy=1', form), '?destroy=1'],
    [api.post(reset, '{destroy:true}', form), '?destroy=1'],
    [api.post(`${reset}?destory=1`), '?destroy=1'],
    [api.delete('/api/snapshots/', { body: snapshot }), '?dataset=…'],
    [api.delete('/api/snapshots/?dataset=no-such-pool&snapshot=a&recurse=1'), '?recursive=1'],
    [api.post('/api/snapshots/revert?force=1', snapshot), '{"force": true}'],
    [api.post('/api/snapshots/revert', { ...snapshot, Force: true }), 'force'],
    [api.post('/api/jobs/', { command: ['true'] }), 'commands'],
    [api.put('/api/alerts/', { key: 'a', message: 'A', notify: 1 }), '?notify=…'],
    [api.put('/api/snapshot_schedules/', { retention: { dayly: 3 } }), 'retention.daily'],
    [api.patch(`${itemPath}?name=Other`, {}), '{"name": …}'],
    [api.post('/api/users/1/keys', { expires: 2e9 }), 'expires_at'],
  ];
  for (const [reply, suggestion] of cases)
    t.match(await reply, { status: 400, body: { suggestion } }, suggestion);
  const german = await api.post(`${reset}?destory=1`, undefined, { headers: { 'accept-language': 'de' } });
  t.match(german.body.error, /meinten Sie \?destroy=1/);
});

t.test('PATCH ignores unknown fields, and what was read can be sent back', async (t) => {
  t.match(await api.patch(itemPath, { nmae: 'X', dry_run: true }), { status: 200, body: { name: 'Fan' } });
  t.equal((await api.get(`${itemPath}?dry-run=1&nmae=x`)).status, 200);
  const made = {
    '/api/machines/': { name: 'Lathe' },
    '/api/inventory_items/': { name: 'Belt' },
    '/api/inventory/': { name: 'Shelf' },
    '/api/options/notify_channels/': { name: 'Hook', url: daemon.url, min_severity: null },
  };
  for (const [path, fields] of Object.entries(made)) {
    const { body: read } = await api.put(path, fields);
    t.equal((await api.patch(path + read.id, read)).status, 200, `PATCH ${path}`);
    t.equal((await api.delete(path + read.id, { body: read })).status, 204);
    t.equal((await api.put(path, read)).status, 201, `PUT ${path}`);
  }
  const { body: alert } = await api.put('/api/alerts/', { key: 'a', message: 'A' });
  t.equal((await api.put('/api/alerts/', alert)).status, 201);
  const { body: job } = await api.post('/api/jobs/', { commands: ['true'] });
  t.equal((await api.post('/api/jobs/', { ...job, process_id: 'again' })).status, 201);
});

t.test('PUT reads numbers as PATCH does', async (t) => {
  for (const [index, text] of ['123', ' 7 ', '', '123.4', '123.0', '1e3', 'text'].entries()) {
    for (const field of ['min_on_hand_qty', 'price']) {
      const gist = ({ body }) => body.error ?? body[field];
      const put = gist(await api.put('/api/inventory_items/', { name: `${field} ${index}`, [field]: text }));
      t.equal(put, gist(await api.patch(itemPath, { [field]: text })), `${field} "${text}"`);
    }
  }
  const { body } = await api.patch(itemPath, { min_on_hand_qty: '123.4' });
  t.equal(body.error, 'The field "min_on_hand_qty" must be a whole number');
  t.match((await api.get('/api/jobs/?limit=1.5')).body.error, /must be a whole number/);
  const created = await api.put('/api/inventory/', { name: 'Text', items: { [item.id]: '4' } });
  t.strictSame(created.body.items, { [item.id]: 4 });
});

t.test('a SysAdm action that writes refuses a near miss, and passes over other fields', async (t) => {
  const socket = await daemon.connect();
  const call = (args) => socket.call('rpc/settings', { action: 'revoke_ssl_cert', md5_key: 'none', ...args });
  await t.rejects(call({ usr: 'bob' }), { code: 400, detail: /args\.usr: .*did you mean user\?/ });
  await t.rejects(call({ dry_run: 'true' }), { code: 400, detail: /has no dry run/ });
  await t.rejects(call({ nickname: 'x' }), { code: 404 });
  const overRest = async (path, body) => (await daemon.http('PUT', path, { body })).body.args.detail;
  t.match(await overRest('/rpc/dispatcher?dry_run=1', { action: 'run', job: 'true' }), /has no dry run/);
  t.match(
    await overRest('/rpc/settings?user=bob', { action: 'revoke_ssl_cert', md5_key: 'x' }),
    /put user into/,
  );
});

t.test('a strict schema names any unknown field', async (t) => {
  const schema = z.strictObject({ timeout: z.int(), env: z.strictObject({ HOME: z.string() }).optional() });
  t.throws(() => checkInput(schema, { timout: 1 }), /"timout" is not known; did you mean timeout\?/);
  t.throws(() => checkInput(schema, { timeout: 1, user: 'a' }), /the known ones are timeout, env$/);
  t.throws(() => checkInput(schema, { timeout: 1, env: { home: '' } }), /"env.home" .* mean HOME/);
});

t.test('the distance of two words agrees with the textbook table', async (t) => {
  const distance = (a, b) => {
    const d = Array.from({ length: a.length + 1 }, (_, i) =>
      Array.from({ length: b.length + 1 }, (_, j) => i + j),
    );
    for (let i = 1; i <= a.length; i++) {
      for (let j = 1; j <= b.length; j++) {
        const swap =
          i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? d[i - 2][j - 2] + 1 : 99;
        d[i][j] = Math.min(
          d[i - 1][j] + 1,
          d[i][j - 1] + 1,
          d[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
          swap,
        );
      }
    }
    return d[a.length][b.length];
  };
  const words = [''];
  for (const word of words) if (word.length < 4) words.push(...[...'abc'].map((letter) => word + letter));
  const wrong = words.flatMap((a) =>
    words.filter((b) => [0, 1, 2].some((most) => isWithinEdits(a, b, most) !== distance(a, b) <= most)),
  );
  t.strictSame(wrong, []);
  t.equal(nearMiss('host', ['port']), undefined);
  t.equal(
    nearMiss('urls', ['url'], () => true),
    undefined,
    'beside the right name',
  );
});
