import { randomBytes } from 'node:crypto';
import { existsSync, writeFileSync } from 'node:fs';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { checkView, MARKUP, PHONE, startBrowser, withoutBrowser } from '../../support/browser.js';
import { startDaemon } from '../../support/daemon.js';
import { startSshd, withoutSshd } from '../../support/sshd.js';
import { until } from '../../support/wait.js';
import { startZfs, withoutZfs } from '../../support/zfs.js';

const VIEWS = [
  '/overview',
  '/jobs',
  '/jobs/1',
  ...['schedules', 'replication', 'scrubs', 'datasets'].map((tab) => `/snapshots/${tab}`),
  '/alerts',
  ...['stock', 'items', 'history'].map((tab) => `/inventory/${tab}`),
  ...['users', 'channels', 'options', 'machines', 'backup'].map((tab) => `/settings/${tab}`),
];

await t.test('pools, snapshots and replication', { skip: withoutBrowser || withoutZfs }, async (t) => {
  const zfs = await startZfs(t);
  const [pool, spare] = [await zfs.createPool({ layout: 'mirror' }), await zfs.createPool()];
  const dataset = `${pool.name}/my files`;
  const file = (name) => zfs.reach(pool.mountpoint, 'my files', name);
  await zfs.zfs('create', dataset);
  writeFileSync(file('data'), randomBytes(8 * 2 ** 20));
  const daemon = await startDaemon(t, { wrap: zfs.wrap, settings: { STATE_POLL_SECONDS: 1 } });
  const api = await apiClient(daemon);
  const open = await startBrowser(t, daemon);
  const ui = await open(t, '/');
  const { page, dialog } = ui;
  const snapshotsOf = async (name) =>
    (await api.get(`/api/snapshots/?dataset=${encodeURIComponent(name)}`)).body.snapshots;

  await t.test('a failed disk shows live, and the alert scrubs the pool', async (t) => {
    const panel = page.getByRole('region', { name: `Pool ${pool.name}` });
    const disk = panel.getByRole('listitem').filter({ hasText: pool.disks[1] });
    t.ok(await ui.sees('ONLINE', disk));
    const shown = async () => `${await panel.getByRole('meter').getAttribute('aria-valuenow')}%`;
    const used = async () =>
      (await api.get('/api/machine_states/local')).body.pools.find(({ name }) => name === pool.name)
        .used_percent;
    t.ok(await until(async () => (await shown()) === `${await used()}%`));
    await zfs.zpool('offline', pool.name, pool.disks[1]);
    t.ok(await ui.sees('OFFLINE', disk));
    await page.getByRole('link', { name: /^Alerts \d+ alert/ }).click();
    await ui.click('Scrub the pool', page.getByRole('article').filter({ hasText: pool.name }));
    await ui.go('/');
    t.ok(await ui.sees('Scrub finished', panel));
  });

  await t.test('the charts show the history, with its gaps, also by keyboard', async (t) => {
    await daemon.sql`
      insert into machine_samples
      select 1, 3600, date_trunc('hour', now()) - make_interval(hours => age), 1, 1.5, 10, 42, ${{ old: 77 }}
      from unnest(array[100, 99, 50, 49]) as age`;
    await ui.click('7 days');
    await ui.sees('old –');
    for (const [chart, reading] of Object.entries({ Capacity: 'old 77%', Load: '1.5', Memory: '42%' })) {
      const plot = page.getByRole('slider', { name: `${chart} over time` });
      await plot.press('Home');
      t.match(await plot.getAttribute('aria-valuetext'), `: ${reading}`);
    }
    const line = page.getByRole('slider', { name: 'Load over time' }).locator('.line').first();
    t.match(await line.getAttribute('d'), /^(M[\d. ]+L[\d. ]+){2}M/, 'no line crosses a gap');
  });

  await t.test('a schedule is made and run, and shows what other rules would destroy', async (t) => {
    await ui.go('/snapshots');
    await ui.click('New schedule');
    await ui.fill({ Dataset: dataset, When: { value: 'other' }, Frequency: 'sometimes', Last: 5 });
    await ui.click('Create');
    t.ok(await ui.sees('nor a cron expression', dialog));
    await ui.submit('Create', {
      When: { label: 'Only by hand' },
      Hourly: '',
      Daily: '',
      Weekly: '',
      Monthly: '',
    });
    for (const made of [1, 2]) {
      await ui.click('Run now');
      await until(async () => (await snapshotsOf(dataset)).length === made);
      await until(async () => (await api.get('/api/snapshot_schedules/1')).body.state === 'idle');
    }
    await ui.click('Retention');
    t.ok(await ui.sees('keep 2 snapshots and destroy none', dialog));
    await ui.submit('Close');

    await ui.click(`Edit the schedule of ${dataset}`);
    await ui.fill({ Last: 1 });
    await ui.sees('keep 1 snapshot and destroy 1', dialog);
    const [oldest] = await snapshotsOf(dataset);
    t.ok(await ui.sees('Destroy', ui.row(oldest.name)));
    await ui.submit('Cancel');
    t.same((await api.get('/api/snapshot_schedules/1')).body.retention, { last: 5 });
  });

  await t.test('a rollback names the snapshots that it destroys, and needs a tick for them', async (t) => {
    await ui.go('/snapshots/datasets');
    await page.getByRole('link', { name: dataset }).click();
    for (const Name of ['good', 'later']) {
      await ui.click('Take a snapshot');
      await ui.submit('Take it', { Name, Comment: MARKUP });
      t.ok(await ui.sees(MARKUP, ui.row(Name)));
      writeFileSync(file('mistake'), Name);
    }
    await ui.click('Roll back', ui.row('good'));
    t.ok(await ui.sees('So are these snapshots: later.', dialog));
    await ui.click('Roll back', dialog);
    t.equal((await snapshotsOf(dataset)).length, 4);
    await ui.submit('Roll back', { 'Destroy 1 newer snapshot': true });
    await ui.loses(ui.row('later'));
    t.ok(await until(() => !existsSync(file('mistake'))));
    await ui.click(`Destroy ${dataset}@good`);
    await ui.submit('Destroy');
    t.ok(await ui.loses(ui.row('good')));
  });

  await t.test('a replication shows its progress, and ends with a copy', async (t) => {
    const [limit, copy] = ['Bandwidth limit in MiB a second', `${spare.name}/copy`];
    await ui.go('/snapshots/replication');
    await ui.click('New replication');
    await ui.submit('Create', { Dataset: dataset, Target: copy, When: { value: 'manual' }, [limit]: 0.0625 });
    await ui.click('Run now');
    const bar = page.getByRole('progressbar', { name: `Replication of ${dataset}` });
    t.ok(await until(async () => Number(await bar.getAttribute('aria-valuenow')) > 0));

    await page.getByRole('link', { name: 'Runs' }).click();
    await page.getByRole('link', { name: /^replication-/ }).click();
    await ui.click('Kill');
    await ui.submit('Kill');
    await ui.go('/snapshots/replication');
    await ui.click(`Edit the replication of ${dataset}`);
    await ui.submit('Save', { [limit]: '' });
    await ui.click('Run now');
    await ui.sees('Healthy');
    t.equal((await snapshotsOf(copy)).length, 2);
  });

  await t.test('a copy is repaired, verified, adopted and restored from its details', async (t) => {
    const copy = `${spare.name}/copy`;
    await zfs.zfs('snapshot', `${copy}@theirs`);
    await ui.click('Run now');
    await ui.sees('Stopped');
    await ui.click('Details');
    await checkView(t, ui, 'replication-details');
    await ui.click('Roll back');
    await ui.submit('Roll back');
    await ui.sees('Healthy');

    await ui.click('Details');
    await ui.click('Verify now');
    t.ok(await ui.sees(/match the source: 1/, dialog));
    await ui.click('Adopt snapshots');
    await ui.fill({ 'Name patterns': '*' });
    await ui.sees('Matching: 2 snapshots', dialog);
    await checkView(t, ui, 'replication-adopt');
    await ui.submit('Adopt');
    await ui.click(`Edit the replication of ${dataset}`);
    await ui.fill({ 'The target keeps': { value: 'rules' }, Last: 1 });
    t.ok(await ui.sees(/will destroy 1 of the copy's 2 snapshots/, dialog), 'before it is saved');
    await dialog.getByText('Alerts and verification').click();
    await checkView(t, ui, 'replication-edit');
    await ui.click('Cancel');

    await ui.click('Restore from a copy');
    await checkView(t, ui, 'replication-restore');
    await ui.click('Cancel');
    await ui.click('Details');
    await ui.click('Restore');
    await ui.submit('Restore', { 'Restore as': `${pool.name}/back` });
    t.ok(await ui.sees(`as ${pool.name}/back`));
    await ui.go('/snapshots/replication');
  });

  await t.test('a replication over ssh is set up with a password', { skip: withoutSshd }, async (t) => {
    const sshd = await startSshd(t, zfs);
    const { host: Host, port: Port, user: Account } = sshd.login;
    await ui.click('New replication');
    await ui.fill({
      Dataset: dataset,
      'Copy to': { value: 'ssh' },
      Host,
      Port,
      Account,
      Password: sshd.password,
    });
    const key = await dialog.locator('.copyable code').first().textContent();
    await dialog.getByText('Go through a jump host').click();
    await checkView(t, ui, 'replication-ssh');
    await ui.submit('Create', {
      Target: `${spare.name}/far`,
      'The target keeps': { value: 'rules' },
      Daily: 3,
    });
    t.ok(await ui.sees(`${Account}@${Host}:${spare.name}/far`));
    t.match(sshd.authorizedKeys(), key);
    t.match((await api.get('/api/replication_tasks/3')).body, {
      fingerprint: sshd.fingerprint(),
      target_retention: { daily: 3, monthly: 24 },
    });
  });

  await t.test('a scrub schedule is made and paused', async (t) => {
    await ui.go('/snapshots/scrubs');
    await ui.click('New scrub schedule');
    await ui.submit('Create', { Pool: pool.name });
    t.ok(await ui.sees('Monthly on day 1 at 02:00', ui.row(pool.name)));
    await ui.click(`Edit the scrub schedule of ${pool.name}`);
    await ui.submit('Save', { Enabled: false });
    t.ok(await ui.sees('Paused'));
  });

  const long = 'W'.repeat(90);
  await api.put('/api/inventory_items/', { name: long });
  await api.put('/api/inventory/', { name: long, items: { 1: 1 } });
  await api.put('/api/alerts/', { key: 'long', message: long, details: long, actions: { [long]: '/' } });
  await api.put('/api/options/notify_channels/', { name: long, url: daemon.url, min_severity: null });
  await page.close();

  /** Resolves to what `look` finds in each view, once that has loaded. */
  async function tour({ visit }, look) {
    const found = [];
    for (const view of VIEWS) {
      await visit(view);
      found.push(...(await look(view)));
    }
    return found;
  }

  await t.test('each level is offered what it may do, and no more', async (t) => {
    const { id, key } = await api.addUser('visitor', 'audit');
    const ui = await open(t, '/', { key });
    const refused = [];
    ui.page.on('response', (response) => response.status() === 403 && refused.push(response.url()));
    const gains = {
      audit: ['1', '24', '30', '7', 'CSV', 'Details', 'Download', 'Register', 'Retention', 'XLSX'],
      shop: ['Add', 'Dismiss', 'Import', 'Take'],
      plan: ['Delete', 'Edit', 'New'],
    };
    const allowed = [];
    for (const [level, verbs] of Object.entries(gains)) {
      await api.patch(`/api/users/${id}`, { access_level: level });
      await ui.sees(`${level} level`);
      allowed.push(...verbs);
      const offers = await tour(ui, async (view) => {
        const names = await ui.main
          .getByRole('button')
          .evaluateAll((all) => all.map((each) => each.textContent || each.ariaLabel));
        return names.map((name) => ({ view, verb: name.split(' ')[0] }));
      });
      t.same(
        offers.filter(({ verb }) => !allowed.includes(verb)),
        [],
        `nothing more for ${level}`,
      );
      const forAdmins = /snapshots|jobs|channels|options/;
      t.same(
        offers.filter(({ view, verb }) => forAdmins.test(view) && !gains.audit.includes(verb)),
        [],
      );
      if (level !== 'audit')
        t.same(
          verbs.filter((verb) => !offers.some((offer) => offer.verb === verb)),
          [],
        );
    }
    t.same(refused, [], 'no view asks for what its user may not read');
  });

  await t.test('every view fits a phone, in the dark, with a name on each control', async (t) => {
    const ui = await open(t, '/', { ...PHONE, colorScheme: 'dark' });
    const faults = await tour(ui, async (view) => {
      const width = await ui.page.evaluate('document.documentElement.scrollWidth');
      const tree = await ui.page.locator('body').ariaSnapshot();
      const unnamed = tree.match(/- (button|link|textbox|searchbox|combobox|checkbox|meter)(:.*)?$/gm) ?? [];
      return [...(width > PHONE.viewport.width ? [`${width} px`] : []), ...unnamed].map(
        (fault) => `${view}: ${fault}`,
      );
    });
    t.same(faults, []);

    const background = () => ui.page.evaluate('getComputedStyle(document.body).backgroundColor');
    t.equal(await background(), 'rgb(15, 21, 27)');
    await ui.click('Theme: system');
    await ui.page.reload();
    await ui.button('Theme: light').waitFor();
    t.equal(await background(), 'rgb(244, 246, 248)');
  });
});
