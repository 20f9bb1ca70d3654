import { readFileSync } from 'node:fs';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { onEachEngine } from '../../support/engines.js';
import { until } from '../../support/wait.js';

const LEVELS = ['audit', 'shop', 'plan', 'admin'];
const AS_JSON = { headers: { 'content-type': 'application/json' } };
const { version } = JSON.parse(readFileSync(new URL('../../../package.json', import.meta.url), 'utf8'));

const daemon = await startDaemon(t, { engine: 'node' });
const api = await apiClient(daemon);
const operations = Object.entries(api.document.paths).flatMap(([template, methods]) =>
  Object.entries(methods).map(([method, operation]) => ({
    ...operation,
    template,
    method: method.toUpperCase(),
    path: template.replace(/\{\w+\}/g, '999999'),
    level: operation.security[0].bearer[0],
  })),
);

/** Runs `work` while a table is missing, which no handler expects. */
async function withBrokenTable(work) {
  await daemon.sql`alter table options rename to secret_name`;
  return work().finally(() => daemon.sql`alter table secret_name rename to options`);
}

t.test('GET /api/ gives the version and the caller', async (t) => {
  const { status, headers, body } = await api.get('/api/');
  t.strictSame([status, headers['content-type']], [200, 'application/json']);
  t.strictSame(body, {
    application: 'Deckhand',
    version,
    user: { access_level: 'admin', username: 'admin' },
  });
  for (const level of LEVELS) {
    const { body } = await api.get('/api', { key: await api.keyFor(level) });
    t.strictSame(body.user, { access_level: level, username: `${level}-user` });
  }
  const { token } = await daemon.connect();
  t.equal((await api.get('/api/', { key: token })).body.user.username, 'admin', 'a SysAdm token serves too');
});

t.test('every endpoint needs a key, and the level that it declares', async (t) => {
  const wrong = [];
  for (const { method, path, level } of operations) {
    const anonymous = await api.request(method, path, { key: null });
    if (anonymous.status !== 401 || !/Bearer/.test(anonymous.headers['www-authenticate'])) wrong.push(path);
    const rank = LEVELS.indexOf(level);
    if (rank === 0) continue;
    const { status, body } = await api.request(method, path, { key: await api.keyFor(LEVELS[rank - 1]) });
    if (status !== 403 || String(body.allowed) !== String(LEVELS.slice(rank).reverse())) wrong.push(path);
  }
  t.strictSame(wrong, []);
  t.equal((await api.get('/api/', { key: 'dh_unknown' })).status, 401);
  t.equal((await api.get('/api/nothing', { key: null })).status, 401, 'paths are not told to strangers');
});

t.test('the OpenAPI document is whole, and true of every list', async (t) => {
  t.match(api.document, { openapi: /^3\.1\./, info: { version } });
  t.equal(new Set(operations.map(({ operationId }) => operationId)).size, operations.length);
  const references = [...JSON.stringify(api.document).matchAll(/"\$ref":"#\/([^"]+)"/g)];
  const resolve = (pointer) => pointer.split('/').reduce((node, step) => node?.[step], api.document);
  t.strictSame(
    references.map(([, pointer]) => pointer).filter((pointer) => !resolve(pointer)),
    [],
  );

  const needsInput = ({ parameters }) => parameters.some(({ required }) => required);
  const lists = operations.filter(({ method, template }) => method === 'GET' && /\/$/.test(template));
  for (const { path } of lists.filter((list) => !needsInput(list))) {
    // Without ZFS there are no snapshots to list.
    t.ok([200, 424, 501].includes((await api.get(path)).status), path);
  }
  const schemaOf = ({ get }) => get.responses[200].content['application/json'].schema;
  t.strictSame(schemaOf(api.document.paths['/api/']).required, ['application', 'version', 'user']);
});

t.test('an error is JSON unless Accept asks for HTML and not for JSON', async (t) => {
  const get = (accept) => api.get('/api/options/%3Cb%3E', { headers: accept && { accept } });
  for (const accept of [undefined, '*/*', 'application/json', 'text/html, application/json;q=0.1']) {
    t.match(await get(accept), { status: 404, body: { error: /^The option .<b>. is not set$/ } }, accept);
  }
  const page = await get('text/html,application/xhtml+xml,*/*;q=0.8');
  t.match(page, { status: 404, headers: { 'content-type': /^text\/html/ }, text: /<h1>404 Not Found/ });
  t.match(page.text, '&#60;b&#62;', "the caller's text stays text");
});

t.test('an unknown path is a 404, and an unknown method a 405', async (t) => {
  for (const path of ['/api/nothing', '/api/machines/one', '/api/machines/1/more', '/api/options/%zz'])
    t.equal((await daemon.http('GET', path)).status, 404, path);
  t.match(await api.delete('/api/machines/'), { status: 405, headers: { allow: 'GET, PUT' } });
});

t.test('bad input is a 400 that names its cause, and changes nothing', async (t) => {
  const before = (await api.get('/api/machines/')).body;
  const cases = [
    ['{"name": "a"}', /Content-Type: application\/json/, undefined, {}],
    ['{"name": ', /not valid JSON/],
    [Buffer.from('{"name": "\xe9"}', 'latin1'), /not in UTF-8/],
    ['[]', /request body must be a JSON object/],
    ['', /request body is required/],
    ['{}', /is required/, 'name'],
    ['{"name": 5}', /must be text/, 'name'],
    ['{"name": " "}', /must not be empty/, 'name'],
    [`{"name": "${'x'.repeat(201)}"}`, /at most 200 characters/, 'name'],
    ['{"name": "a\\u0000"}', /NUL/, 'name'],
    ['{"name": "\\ud800"}', /broken Unicode/, 'name'],
    ['{"name": "a", "archived": "yes"}', /true or false/, 'archived'],
    ['{"name": "a", "size": 1e999}', /too large a number/, 'size'],
    [`{"name": "a", "deep": ${'['.repeat(64)}${']'.repeat(64)}}`, /deeper than 64/],
  ];
  for (const [sent, error, field, options = AS_JSON] of cases)
    t.match(await api.put('/api/machines/', sent, options), { status: 400, body: { error, field } });
  const tooMany = await api.put('/api/machines/', { name: 'a', list: Array(99_998).fill(0) });
  t.match(tooMany, { status: 413, body: { error: /100000 values/ } });
  t.strictSame((await api.get('/api/machines/')).body, before);

  const withCharset = { headers: { 'content-type': 'Application/JSON; charset=utf-8' } };
  t.match(await api.put('/api/machines', '\ufeff{"name": "é"}', withCharset), { body: { name: 'é' } });
});

t.test('PATCH takes a subset, ignores unknown fields, and logs those the caller cannot write', async (t) => {
  const { body: machine } = await api.put('/api/machines/', { name: 'lathe', description: 'Bay 2' });
  const path = `/api/machines/${machine.id}`;
  const { status, body } = await api.patch(path, { archived: true, color: 'red', id: 1 });
  t.strictSame([status, body], [200, { ...machine, archived: true }]);
  t.ok(await daemon.logged(/Ignored the field id of Machine, which admin cannot write/));
  t.notMatch(JSON.stringify(daemon.log), 'color');
  t.strictSame((await api.patch(path, {})).body, body);

  const { body: point } = await api.put('/api/inventory/', { name: 'Shelf' });
  const asShop = { key: await api.keyFor('shop') };
  const renamed = await api.patch(`/api/inventory/${point.id}`, { name: 'Mine', items: {} }, asShop);
  t.match(renamed, { status: 200, body: { name: 'Shelf' } });
  t.ok(await daemon.logged(/Ignored the field name of InventoryPoint, which shop-user cannot write/));
});

t.test('PATCH reads strings as numbers', async (t) => {
  const [optionalFloat, requiredInt] = ['price', 'min_on_hand_qty'];
  const { body: item } = await api.put('/api/inventory_items/', { name: 'Fan' });
  const path = `/api/inventory_items/${item.id}`;
  const table = [
    [optionalFloat, '', null],
    [requiredInt, '', 0],
    [optionalFloat, 'text', 'error'],
    [requiredInt, 'text', 'error'],
    [requiredInt, '123', 123],
    [requiredInt, '123.4', 'error'],
    [optionalFloat, '123', 123],
    [optionalFloat, '123.4', 123.4],
    ...['123.0', '1e2', '0x10', ' '].map((text) => [requiredInt, text, 'error']),
    ...['NaN', 'Infinity', '1e999', '1,5'].map((text) => [optionalFloat, text, 'error']),
  ];
  for (const [field, text, result] of table) {
    await api.patch(path, { name: 'Fan', [field]: 7 });
    const { status, body } = await api.patch(path, { name: 'Changed', [field]: text });
    const stored = (await api.get(path)).body;
    const seen = [status, body.field, stored.name, stored[field]];
    const expected = result === 'error' ? [400, field, 'Fan', 7] : [200, undefined, 'Changed', result];
    t.strictSame(seen, expected, `${field} "${text}"`);
  }
  t.equal((await api.patch(path, { part_number: '007' })).body.part_number, '007', 'text stays text');
});

t.test('six words are true for a boolean parameter, and all others false', async (t) => {
  const { body: point } = await api.put('/api/inventory/', { name: 'Bin' });
  const isDryRun = async (word) => {
    const path = `/api/inventory/${point.id}/import?dry_run=${word}`;
    const { body } = await api.post(path, 'Name,Quantity\nNone,1\n', {
      headers: { 'content-type': 'text/csv' },
    });
    return 'changes' in body;
  };
  for (const word of ['1', 'true', 'on', 'yes', 'y', 'checked']) t.equal(await isDryRun(word), true, word);
  for (const word of ['0', 'false', '2', 't', '']) t.equal(await isDryRun(word), false, `"${word}"`);
});

t.test('errors follow Accept-Language', async (t) => {
  const english = 'The field "name" is required';
  const cases = {
    en: english,
    es: /^El campo "name" /,
    'de-CH': 'Das Feld "name" ist erforderlich',
    it: /^Il campo "name" /,
    'fr, es;q=0.5, de;q=0.8': /^Das Feld/,
    fr: english,
  };
  for (const [languages, error] of Object.entries(cases)) {
    const { body } = await api.put('/api/machines/', {}, { headers: { 'accept-language': languages } });
    t.match(body, { error, field: 'name' }, languages);
  }
  const page = await api.get('/api/', {
    key: null,
    headers: { 'accept-language': 'de', accept: 'text/html' },
  });
  t.match(page, { status: 401, headers: { 'content-language': 'de' }, text: /lang="de".*Schlüssel/s });
});

t.test('dates are days in the timezone option, or in X-Timezone', async (t) => {
  const { body: job } = await api.post('/api/jobs/', { commands: ['true'] });
  t.ok(Math.abs(job.created_at - Date.now() / 1000) < 600, 'a timestamp is in UNIX seconds');
  await until(async () => (await api.get(`/api/jobs/${job.id}`)).body.state === 'finished');
  await daemon.sql`update jobs set created_at = '2024-03-10 03:30:00.25Z' where id = ${job.id}`;
  const on = async (day, zone) => {
    const { body } = await api.get(`/api/jobs/?from=${day}&to=${day}`, {
      headers: zone && { 'x-timezone': zone },
    });
    return body.jobs.map(({ created_at }) => created_at);
  };
  await api.put('/api/options/timezone', { value: 'America/Los_Angeles' });
  t.strictSame([await on('2024-03-09'), await on('2024-03-10')], [[1710041400.25], []]);
  t.strictSame(
    [await on('2024-03-09', 'Asia/Tokyo'), await on('2024-03-10', 'Asia/Tokyo')],
    [[], [1710041400.25]],
  );
  t.strictSame(await on('2024-03-10'), [], 'the header lasts for one request');

  for (const day of ['2024-02-30', '10.03.2024', '2024-3-1'])
    t.match(await api.get(`/api/jobs/?from=${day}`), {
      status: 400,
      body: { field: 'from', error: /YYYY-MM-DD/ },
    });
  const badZone = await api.get('/api/', { headers: { 'x-timezone': 'Mars/Olympus' } });
  t.match(badZone, { status: 400, body: { field: 'X-Timezone' } });
});

t.test('a 500 is a support file with no secret, which the log refers to', async (t) => {
  const headers = { accept: 'text/html', 'x-timezone': 'Asia/Tokyo' };
  const failed = await withBrokenTable(() =>
    api.put('/api/options/db_password', { value: 'hunter2' }, { headers }),
  );
  const { reference } = failed.body;
  t.equal(failed.status, 500);
  t.equal(failed.headers['content-disposition'], `attachment; filename="deckhand-support-${reference}.json"`);
  t.match(failed.body, {
    error: reference,
    version,
    route: 'PUT /api/options/{key}',
    local_time: /^\d{4}-\d\d-\d\d \d\d:\d\d Asia\/Tokyo$/,
    exception: { code: '42P01', stack: [/^at /] },
  });
  for (const secret of ['hunter2', daemon.key, 'does not exist']) t.notOk(failed.text.includes(secret));
  t.match(await daemon.logged(new RegExp(reference)), { err: { message: /does not exist/ } });
  t.notMatch(JSON.stringify(daemon.log), 'hunter2');
  t.equal((await api.get('/api/options/')).status, 200);
});

onEachEngine(t, daemon, 'requests and answers pass the engine whole', async (t) => {
  const whole = await api.get('/api/');
  const head = await api.request('HEAD', '/api/');
  t.strictSame([head.status, head.text, head.headers['content-length']], [200, '', `${whole.bytes.length}`]);
  t.match(await api.get('/api/jobs/?limit=1&limit=0'), { status: 400, body: { field: 'limit' } });

  const padded = (bytes) => '{"name": "größe"}'.padEnd(bytes - 2);
  const chunked = { headers: { ...AS_JSON.headers, 'transfer-encoding': 'chunked' } };
  for (const options of [AS_JSON, chunked]) {
    t.match(await api.put('/api/machines/', padded(2 ** 20), options), {
      status: 201,
      body: { name: 'größe' },
    });
    t.equal((await api.put('/api/machines/', padded(2 ** 20 + 1), options)).status, 413);
  }
  t.match(await api.delete('/api/options/unset'), { status: 204, text: '' });
  t.equal((await withBrokenTable(() => api.get('/api/options/'))).status, 500);

  await api.get('/api/', { key: 'dh_unknown', agent: false, localAddress: '127.0.0.7' });
  t.ok(await daemon.logged(/"address":"127\.0\.0\.7"/), "the log has the caller's address");
  daemon.log.length = 0;
});
