import t from 'tap';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { jobClient, makeGate, shell } from '../../support/jobs.js';

const daemon = await startDaemon(t);
const [api, jobs] = await Promise.all([apiClient(daemon), jobClient(daemon)]);
const bus = await api.bus();

const finished = async (id) =>
  (await bus.next(({ type, object }) => type === 'Job' && object.id === id && object.state === 'finished'))
    .object;
const list = async (query, options) =>
  (await api.get(`/api/jobs/?${new URLSearchParams(query)}`, options)).body;
const names = async (query, options) => (await list(query, options)).jobs.map((job) => job.process_id);

t.test('a job is started, followed on the bus and read', async (t) => {
  const { status, body } = await api.post('/api/jobs/', { commands: ['printf 01234', 'printf 56789'] });
  t.has({ status, body }, { status: 201, body: { state: 'pending', username: 'admin' } });
  const job = await finished(body.id);
  t.has(job, { outcome: 'succeeded', exit_code: 0, return_codes: [0, 0], log_size: 10 });
  t.strictSame((await api.get(`/api/jobs/${job.id}`)).body, job);
  t.match(await bus.next(({ type }) => type === 'Job'), { new: true, object: body });

  const log = (range) => api.get(`/api/jobs/${job.id}/log`, { headers: range && { range } });
  t.has(await log(), { status: 200, text: '0123456789', headers: { 'x-content-type-options': 'nosniff' } });
  t.has(await log('bytes=3-6'), { status: 206, text: '3456', headers: { 'content-range': 'bytes 3-6/10' } });
  t.has(await log('bytes=-2'), { status: 206, text: '89' });
  t.has(await log('bytes=10-'), { status: 416, body: { size: 10 } });
  t.has(await api.get(`/api/jobs/${(await jobs.run('true')).job_id}/log`), { status: 200, text: '' });
  t.equal((await api.get('/api/jobs/999999/log')).status, 404);
});

t.test('kill and retry are for admins, and go by id', async (t) => {
  const gate = makeGate(daemon);
  const { body: job } = await api.post('/api/jobs/', { commands: [shell(gate.wait)], process_id: 'held' });
  await gate.reached();
  const key = await api.keyFor('plan');
  for (const path of ['', `${job.id}/kill`, `${job.id}/retry`]) {
    t.equal((await api.post(`/api/jobs/${path}`, { commands: ['true'] }, { key })).status, 403);
  }
  t.equal((await api.post(`/api/jobs/${job.id}/retry`)).status, 409);
  t.equal((await api.post(`/api/jobs/${job.id}/kill`)).body.killed_by, 'admin');
  t.has(await finished(job.id), { outcome: 'killed', exit_code: 143 });

  const { body: again } = await api.post(`/api/jobs/${job.id}/retry`);
  t.equal(
    (await api.post(`/api/jobs/${job.id}/kill`)).status,
    409,
    'the later job of that name is left alone',
  );
  gate.open();
  t.has(await finished(again.id), { process_id: 'held', outcome: 'succeeded' });
});

t.test('a failure raises one alert, whose retry clears it', async (t) => {
  const flag = `${daemon.folder}/fixed`;
  const command = shell(`printf '<b>\\0no'; test -e ${flag}`);
  const failures = async (headers) =>
    Object.values((await api.get('/api/alerts/', { headers })).body).filter(({ key }) =>
      key.startsWith('FailedJob'),
    );
  await jobs.run(command, 'first');
  const { job_id } = await jobs.run(command, 'second');
  const [alert, ...others] = await failures();
  t.strictSame(others, []);
  t.match(alert, {
    message: 'The job "second" failed',
    details: /exit code 1.*&lt;b&gt;no/s,
    data: { job_id },
  });
  t.strictSame((await failures({ 'accept-language': 'de' }))[0].actions, {
    'Erneut ausführen': '__retry_job',
  });

  await jobs.run(`touch ${flag}`);
  const retry = `/api/alerts/${alert.id}/action/__retry_job`;
  t.equal((await api.post(retry, undefined, { key: await api.keyFor('shop') })).status, 403);
  t.equal((await api.post(retry)).status, 204);
  t.equal((await jobs.finished('second')).outcome, 'succeeded');
  t.strictSame(await failures(), []);
});

t.test('a job without a name is named after its program', async (t) => {
  for (const [command, stem] of [
    [' /bin/true --flag', 'true'],
    ['"true"', 'job'],
  ]) {
    const { body } = await api.post('/api/jobs/', { commands: [command] });
    t.match((await finished(body.id)).process_id, new RegExp(`^${stem}-[0-9a-f]{10}$`));
  }
});

t.test('the history of another machine', async (t) => {
  const { body: machine } = await api.put('/api/machines/', { name: 'other' });
  const machine_id = machine.id;
  await daemon.sql`
    insert into jobs (machine_id, process_id, commands, username, state, outcome, spool_id, created_at)
    select ${machine_id}, 'old-' || n, array['backup ' || n || '%'], 'Olga', 'finished',
      case when n = 7 then 'failed' else 'succeeded' end, '', '2020-01-01 00:30Z'::timestamptz + n * interval '1 hour'
    from generate_series(1, 250) as n`;

  await t.test('pages hold each job once', async (t) => {
    const seen = [];
    for (let page = {}; page.next !== null; seen.push(...page.jobs.map((job) => job.process_id))) {
      page = await list({ machine_id, limit: 50, ...(page.next && { before: page.next }) });
    }
    t.strictSame(
      seen,
      Array.from({ length: 250 }, (_, index) => `old-${250 - index}`),
    );
    t.equal((await list({})).jobs.length, 100);
  });

  await t.test('filters', async (t) => {
    t.strictSame(await names({ machine_id, outcome: 'failed' }), ['old-7']);
    t.strictSame(await names({ state: 'running' }), []);
    t.strictSame(await names({ process_id: 'old-25' }), ['old-25']);
    t.strictSame(await names({ search: 'BACKUP 2%' }), ['old-2'], 'a % is text');
    t.strictSame(await names({ search: 'olga', limit: 1 }), ['old-250']);
    const day = async (zone) => {
      const found = await names(
        { from: '2020-01-02', to: '2020-01-02' },
        { headers: { 'x-timezone': zone } },
      );
      return [found.at(-1), found[0]];
    };
    t.strictSame(await day('UTC'), ['old-24', 'old-47']);
    t.strictSame(await day('Asia/Tokyo'), ['old-15', 'old-38']);
    for (const query of [
      'limit=1001',
      'state=done',
      'from=2020-02-30',
      'search=%00',
      `search=${'x'.repeat(201)}`,
    ]) {
      t.equal((await api.get(`/api/jobs/?${query}`)).status, 400, query.slice(0, 20));
    }
  });

  await t.test('a page of very long commands ends early', async (t) => {
    await daemon.sql`
      update jobs set commands = array[repeat('x', 128 * 1024)], process_id = 'long' where process_id like 'old-10_'`;
    const first = await list({ process_id: 'long' });
    const second = await list({ process_id: 'long', before: first.next });
    t.strictSame([first.jobs.length, second.jobs.length, second.next], [8, 2, null]);
  });

  await t.test('only its own daemon acts on its jobs, and they go with the machine', async (t) => {
    const [{ id }] = (await list({ machine_id })).jobs;
    t.has(await api.get(`/api/jobs/${id}/log`), { status: 424, body: { machine_id } });
    t.equal((await api.post(`/api/jobs/${id}/retry`)).status, 424);
    await api.delete(`/api/machines/${machine_id}`);
    await bus.next((message) => message.type === 'Job' && message.event === 'delete' && message.id === id);
    t.strictSame(await names({ machine_id }), []);
  });
});
