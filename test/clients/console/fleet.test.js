import t from 'tap';
import { checkView, MARKUP, PHONE, startBrowser, withoutBrowser } from '../../support/browser.js';
import { startHost } from '../../support/fleet.js';
import { makeGate, shell } from '../../support/jobs.js';
import { freePort } from '../../support/ports.js';
import { startPostgresServer } from '../../support/postgres-server.js';
import { until } from '../../support/wait.js';
import { startZfs, withoutZfs } from '../../support/zfs.js';

await t.test('one console runs every host of a fleet', { skip: withoutBrowser || withoutZfs }, async (t) => {
  const [server, zfs] = await Promise.all([startPostgresServer(t), startZfs(t)]);
  const url = new URL(await server.createDatabase('fleet'));
  const pool = await zfs.createPool();
  const [far, near] = await Promise.all([
    startHost(t, 'far', { settings: { DATABASE_URL: url.href }, wrap: zfs.wrap }),
    startHost(t, 'near', { settings: { PORT: await freePort() } }),
  ]);
  await far.api.patch(`/api/machines/${far.machineId}`, { name: 'far' });
  await near.api.patch(`/api/machines/${near.machineId}`, { name: 'near' });
  const open = await startBrowser(t, near);
  const ui = await open(t, '/jobs');
  const { page, dialog } = ui;
  const picker = page.getByRole('combobox', { name: 'Host', exact: true });
  const follow = (name) => page.getByRole('link', { name, exact: true }).first().click();

  await t.test('a single host has no picker, and joins a fleet', async (t) => {
    await ui.sees('No jobs yet');
    t.equal(await picker.count(), 0);
    for (const host of [near, far]) await host.api.put('/api/options/site', { value: host.name });
    await ui.visit('/settings/machines');
    await ui.click('Join a fleet');
    await ui.fill({ Database: url.href.replace(`:${url.password}`, ''), Password: url.password });
    await ui.click('Check', dialog);
    t.ok(
      await ui.sees('The option "site" is "near" here and "far" in the fleet. Resolve this first.', dialog),
    );
    await checkView(t, ui, 'fleet-join');
    await ui.fill({ "Where options clash, keep the fleet's": true });
    await ui.click('Check', dialog);
    const reloaded = page.waitForEvent('load');
    await ui.click('Join', dialog);
    await reloaded;
    t.ok(await ui.sees('Online', ui.row('far')));
  });

  await t.test("another host's jobs are started, read live and killed", async (t) => {
    const gate = makeGate(far);
    await follow('Jobs');
    await picker.selectOption({ label: 'far' });
    await ui.click('Start a job');
    t.ok(await ui.sees('on far', dialog));
    await ui.submit('Start', {
      Commands: shell(`date +from-%Z; ${gate.wait}; date +still-%Z; sleep 600`),
      Name: 'afar',
    });
    t.ok(await ui.sees('from-far'));
    gate.open();
    t.ok(await ui.sees('still-far'));
    await checkView(t, ui, 'fleet-job');
    await ui.click('Kill');
    await ui.submit('Kill');
    t.ok(await ui.sees('Killed by'));

    const address = new URL(page.url()).hash.slice(1).split('?')[0];
    await picker.selectOption({ label: 'near' });
    t.ok(await ui.sees('No jobs yet'));
    await ui.field('Jobs of').selectOption({ label: 'All hosts' });
    t.ok(await ui.sees(/^far$/, ui.row('afar')));
    await ui.visit(address);
    await ui.sees('still-far');
    t.equal(await picker.inputValue(), String(far.machineId), 'a link to a job picks its host');
  });

  await t.test('its schedules, storage and snapshots are edited', async (t) => {
    const { body: schedule } = await far.api.put('/api/job_schedules/', {
      name: 'nightly',
      commands: ['true'],
      frequency: 'manual',
    });
    await follow('Jobs');
    await follow('Schedules');
    await ui.click('Edit nightly');
    await ui.submit('Save', { Commands: 'false' });
    t.has((await far.api.get(`/api/job_schedules/${schedule.id}`)).body, { commands: ['false'] });

    await follow('Storage');
    await follow(pool.name);
    await ui.click('Scrub');
    t.ok(await ui.sees('The scrub has started'));

    await far.api.put('/api/snapshot_schedules/', {
      dataset: pool.name,
      frequency: 'manual',
      retention: { last: 2 },
    });
    await follow('Snapshots');
    t.ok(await ui.sees(pool.name));
    await ui.visit(`/snapshots/datasets?dataset=${pool.name}`);
    await ui.click('Take a snapshot');
    await ui.submit('Take it', { Name: 'by-hand' });
    t.ok(await ui.sees('by-hand'));
    await far.api.post('/api/snapshots/', { dataset: pool.name, snapshot: 'by-another' });
    t.ok(await ui.sees('by-another'), "the host's own events arrive");

    await follow('Schedules');
    await picker.selectOption({ label: 'near' });
    await ui.sees('This host has no ZFS');
    t.equal(await ui.main.getByText(pool.name).count(), 0);
    await page.goBack();
    t.ok(await ui.sees(pool.name), 'Back leads to the host before');
  });

  await t.test('50 hosts are listed, the worst first', async (t) => {
    // Rows stand in for 48 of them. Without a heartbeat, none is ever found silent.
    const { body: state } = await far.api.get('/api/machine_states/local');
    const added = await far.sql`
      insert into machines (uid, name, online)
      select n::text, (array['web', 'db', 'store'])[n % 3 + 1] || '-' || n, true from generate_series(1, 48) n returning id`;
    for (const [index, { id }] of added.entries()) {
      const pools = state.pools.map((each) => ({
        ...each,
        used_percent: (index * 37) % 75,
        ...(index === 30 && { health: 'DEGRADED', priority: 9 }),
      }));
      await far.sql`insert into machine_states values (${id}, ${far.sql.json({ ...state, id, pools, file_systems: [], cpu_percent: (index * 13) % 60 })})`;
    }
    await far.sql`update machines set online = false, silent_since = now() - interval '7 minutes' where id = ${added[40].id}`;
    await far.sql`update machines set name = ${`${MARKUP} with-a-very-long-name.example.org`} where id = ${added[5].id}`;
    await far.sql`update machines set archived = true, online = false where id = ${added[47].id}`;
    await far.api.post('/api/alerts/clear');
    for (const [index, severity] of [
      [5, 'WARNING'],
      [20, 'PROBLEM'],
      [20, 'WARNING'],
      [7, 'INFO'],
    ])
      await far.api.put('/api/alerts/', {
        key: index + severity,
        message: `The ${severity.toLowerCase()} of this host, in some words`,
        severity,
        machine_id: added[index].id,
      });

    // Those rows were announced to nobody.
    await page.reload();
    await page.getByRole('navigation', { name: 'Main' }).waitFor();
    for (const [name, size] of [
      ['phone-fleet-50', PHONE.viewport],
      ['fleet-50', { width: 1280, height: 900 }],
    ]) {
      await page.setViewportSize(size);
      await ui.visit('/overview');
      const namesIn = (list) => page.getByRole('list', { name: list }).locator('.name').allTextContents();
      await ui.sees('49 hosts');
      await ui.sees('Needs attention');
      const worst = (await namesIn('Hosts that need attention')).filter(
        (host) => !['near', 'far'].includes(host),
      );
      t.same(
        worst.map((host) => host.split(' ')[0]),
        ['store-41', 'web-21', 'db-31', '<img'],
      );
      t.ok((await namesIn('Healthy hosts')).length >= 43);
      await checkView(t, ui, name);
      await ui.field('Search hosts').fill('web-21');
      await ui.loses(page.getByRole('list', { name: 'Healthy hosts' }));
      await page.getByRole('link', { name: 'web-21' }).click();
      t.ok(await ui.sees('The warning of this host'));
      await ui.sees('History');
      await checkView(t, ui, `${name}-host`);
    }
  });

  await t.test('a host that is down keeps its lists, is named, and comes back', async (t) => {
    await far.stop();
    await ui.visit(`/jobs?host=${far.machineId}`);
    t.ok(await ui.sees('afar'));
    await follow('Storage');
    await until(async () => /far/.test(await ui.main.getByRole('alert').textContent()));
    await checkView(t, ui, 'fleet-host-down');
    await far.start();
    t.ok(await ui.sees(pool.name));
    await ui.visit('/storage?host=nonsense');
    await ui.main.getByRole('alert').waitFor();
    t.equal(await picker.locator('option:checked').textContent(), 'Unknown host');
  });
});
