import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import t from 'tap';
import { makeGate, jobClient, shell } from '../../support/jobs.js';
import { nvmeReport, standInDisks } from '../../support/disks.js';
import { scrape, withoutPromtool } from '../../support/host.js';
import { startSnapshots } from '../../support/preserver.js';
import { until } from '../../support/wait.js';
import { withoutZfs } from '../../support/zfs.js';

const CONF = join(import.meta.dirname, '../../../conf');
const manual = ['monitoring', 'pools', 'disks']
  .map((page) => readFileSync(join(import.meta.dirname, `../../../docs/${page}.md`), 'utf8'))
  .join('\n');

t.test('monitoring', { skip: withoutPromtool || withoutZfs }, async (t) => {
  const host = standInDisks();
  host.show([
    { name: '/dev/fakea', serial: 'A' },
    { name: '/dev/faken', serial: 'N', smart: nvmeReport() },
  ]);
  const settings = { WATCH_DISKS: true, STATE_POLL_SECONDS: 2 };
  const { daemon, api, zfs, create, run } = await startSnapshots(t, { settings, env: host.env });
  const scrapeWith = (series) =>
    until(async () => {
      const samples = await scrape(daemon);
      return series in samples && samples;
    }, series);

  await t.test('/healthz is open, and /metrics needs a key of any level', async (t) => {
    t.has(await daemon.http('GET', '/healthz', { key: null }), { status: 200, body: { status: 'ok' } });
    t.has(await daemon.http('HEAD', '/healthz', { key: null }), { status: 200, text: '' });
    t.has(await daemon.http('POST', '/healthz'), { status: 405, headers: { allow: 'GET, HEAD' } });
    t.has(await daemon.http('GET', '/healthz/more'), { status: 404 });
    for (const key of [null, 'wrong']) t.has(await daemon.http('GET', '/metrics', { key }), { status: 401 });
    const { status, headers } = await daemon.http('GET', '/metrics', { key: await api.keyFor('audit') });
    t.equal(status, 200);
    t.match(headers['content-type'], 'text/plain; version=0.0.4');
  });

  await t.test('jobs, alerts and sockets are counted', async (t) => {
    const before = await scrape(daemon);
    const [jobs, gate] = [await jobClient(daemon), makeGate(daemon)];
    await jobs.run('true');
    const waiter = await jobs.start(shell(gate.wait));
    await jobs.next(waiter, ({ state }) => state === 'running');
    await api.put('/api/alerts/', { key: 'custom|note', message: 'Note', severity: 'REPORT' });
    t.has(await scrape(daemon), {
      'jobs{state="running"}': 1,
      'jobs_finished_total{outcome="succeeded"}': 1,
      'alerts{severity="REPORT"}': 1,
      sockets: before.sockets + 1,
      subscribers: before.subscribers + 1,
    });
    gate.open();
    await jobs.finished(waiter);
  });

  await t.test('a stall shows as event-loop delay', async (t) => {
    daemon.process.kill('SIGSTOP');
    await delay(600);
    daemon.process.kill('SIGCONT');
    t.ok(await until(async () => (await scrape(daemon)).event_loop_delay_max_seconds >= 0.4));
  });

  await t.test('pools, and the ages of snapshots and copies', async (t) => {
    const { name: pool } = await zfs.createPool();
    const [dataset, target] = [`${pool}/My Files`, `${pool}/copy`];
    await zfs.zfs('create', dataset);
    const began = Date.now() / 1000 - 1;
    const schedule = await create('/api/snapshot_schedules/', {
      dataset,
      frequency: 'manual',
      retention: { last: 3 },
    });
    const task = await create('/api/replication_tasks/', { dataset, target, frequency: 'manual' });
    await run(schedule);
    await run(task);
    await zfs.zpool('scrub', pool);

    const samples = await scrapeWith(`pool_last_scrub_timestamp_seconds{pool="${pool}"}`);
    t.ok(samples[`pool_size_bytes{pool="${pool}"}`] > 100e6);
    t.ok(
      samples[
        `task_last_success_timestamp_seconds{task="${task.id}",kind="replication",dataset="${dataset}"}`
      ] > began,
    );
    for (const series of [
      `snapshot_age_seconds{task="${schedule.id}",dataset="${dataset}"}`,
      `replication_age_seconds{task="${task.id}",dataset="${dataset}",target="${target}"}`,
    ])
      t.ok(samples[series] <= Date.now() / 1000 - began, series);

    const names = new Set(Object.keys(samples).map((series) => series.split('{')[0]));
    t.strictSame(
      [...names].filter((name) => !manual.includes(`\`${name}\``)),
      [],
      'the manual has every metric',
    );

    const [rulesFile, panelsFile] = [
      join(CONF, 'prometheus/deckhand-rules.yml'),
      join(daemon.folder, 'panels.yml'),
    ];
    const targets = JSON.parse(readFileSync(join(CONF, 'grafana/deckhand.json'))).panels.flatMap(
      (panel) => panel.targets,
    );
    const rules = targets.map(({ expr }, index) => ({ record: `panel${index}`, expr }));
    writeFileSync(panelsFile, JSON.stringify({ groups: [{ name: 'panels', rules }] }));
    execFileSync('promtool', ['check', 'rules', rulesFile, panelsFile]);
    const queries = readFileSync(rulesFile, 'utf8') + targets.map(({ expr }) => expr).join('\n');
    const used = [...queries.matchAll(/deckhand_(\w+)/g)].map(([, name]) => name);
    t.strictSame(
      used.filter((name) => !names.has(name)),
      [],
      'the rules and the dashboard use real metrics',
    );
  });

  await t.test('without the database /healthz fails, and /metrics goes on', async (t) => {
    const restoreDatabase = await daemon.stopDatabase();
    t.has(await daemon.http('GET', '/healthz', { key: null }), {
      status: 503,
      body: { status: 'unavailable' },
    });
    t.has(await scrape(daemon), { database_up: 0, zpool_up: 1, 'alerts{severity="REPORT"}': undefined });
    await restoreDatabase();
    await until(async () => (await daemon.http('GET', '/healthz')).status === 200, '/healthz to recover');
  });
});
