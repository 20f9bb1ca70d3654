// A real pool. Its files stand in for disks, and scripts give them serial numbers and SMART data.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { MARKUP, startBrowser, withoutBrowser } from '../../support/browser.js';
import { startDaemon } from '../../support/daemon.js';
import { ASLEEP, ataReport, diskFile, standInDisks } from '../../support/disks.js';
import { until } from '../../support/wait.js';
import { startZfs, withoutZfs } from '../../support/zfs.js';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');
const { SCREENSHOTS } = process.env;
const LOOKS = [
  [360, 'dark'],
  ...(SCREENSHOTS
    ? [
        [360, 'light'],
        [1280, 'dark'],
      ]
    : []),
  [1280, 'light'],
];

/** The view has no fault that axe-core finds, and no sideways scrolling. SCREENSHOTS names a folder for pictures. */
async function checkView(t, page, name) {
  if (!(await page.evaluate('"axe" in window'))) await page.evaluate(AXE);
  const faults = [];
  for (const [width, colorScheme] of LOOKS) {
    await page.setViewportSize({ width, height: 800 });
    await page.emulateMedia({ colorScheme });
    const { violations } = await page.evaluate('axe.run()');
    faults.push(...violations.map(({ id, nodes }) => `${width} ${colorScheme} ${id}: ${nodes[0].html}`));
    if (await page.evaluate('document.documentElement.scrollWidth > innerWidth'))
      faults.push(`${width}: too wide`);
    if (SCREENSHOTS)
      await page.screenshot({
        path: join(SCREENSHOTS, `${name}-${width}-${colorScheme}.png`),
        fullPage: true,
      });
  }
  t.strictSame(faults, [], name);
}

await t.test('from a failed disk to a whole pool', { skip: withoutBrowser || withoutZfs }, async (t) => {
  const zfs = await startZfs(t);
  const { name, disks } = await zfs.createPool({ layout: 'mirror', megabytes: 80 });
  const host = standInDisks();
  const [good, dying] = disks.map((path, index) => diskFile(path, `ZL2000${index}`, 80));
  const smart = ataReport({
    serial: dying.serial,
    reallocated: 120,
    tests: [
      ['Extended', 0x79],
      ['Short', 0],
    ],
  });
  const sleeper = { name: '/dev/fakes', serial: 'SLEEPER', model: MARKUP, size: 2 ** 20, smart: ASLEEP };
  host.show([good, { ...dying, smart }, sleeper]);
  const daemon = await startDaemon(t, {
    wrap: zfs.wrap,
    env: host.env,
    settings: { ...host.settings, DISK_POLL_SECONDS: 1800, ZPOOL_TIMEOUT_SECONDS: 60 },
  });
  const api = await apiClient(daemon);
  const { body: item } = await api.put('/api/inventory_items/', { name: 'ACME 100 MB', type: 'disk' });
  const { body: point } = await api.put('/api/inventory/', { name: 'Rack 2', items: { [item.id]: 2 } });
  await until(async () => (await api.get(`/api/disks/${dying.serial}/history`)).body.points?.length);
  const ui = await (await startBrowser(t, daemon))(t, '/storage/disks');
  const { page } = ui;

  await t.test('the disks show their health, and self-tests are scheduled', async (t) => {
    await ui.sees(name, ui.row(dying.serial));
    t.ok(await ui.sees(MARKUP, ui.row('asleep')));
    await ui.click('Schedule short self-tests');
    await ui.submit('Save', { When: { label: 'Saturdays at 02:00' } });
    t.ok(await ui.sees('Saturdays at 02:00', ui.row('Short')));
    await checkView(t, page, 'disks');

    await page.getByRole('link', { name: dying.serial }).click();
    t.ok(await ui.sees('has failed a self-test'));
    await page.getByRole('slider', { name: 'Temperature over time' }).waitFor();
    await checkView(t, page, 'disk');
  });

  await t.test('a pool that is exported is missing', async (t) => {
    await until(() => zfs.zpool('export', name).then(Array, () => false), 'the pool to be idle');
    await ui.go('/');
    t.ok(await ui.sees(/^1 of \d+ missing$/));
    await checkView(t, page, 'overview');
    await ui.go('/storage');
    await ui.button('Mark as removable').waitFor();
    await checkView(t, page, 'pools');
  });

  await t.test('the alert leads to the replacement, which takes the spare from stock once', async (t) => {
    rmSync(dying.name);
    host.show([good]);
    await zfs.zpool('import', '-d', zfs.folder, '-o', 'cachefile=none', name);
    await ui.go('/alerts');
    const alert = page.getByRole('article').filter({ hasText: `Pool ${name} is DEGRADED` });
    t.ok(await ui.sees(`serial number ${dying.serial}`, alert));
    await alert.getByRole('link', { name: 'Replace the disk' }).click();
    const replace = ui.row(dying.serial).getByRole('button', { name: /^Replace/ });
    await replace.waitFor();
    t.equal(
      await ui
        .row(good.serial)
        .getByRole('button', { name: /offline|Detach/ })
        .count(),
      0,
      'the last copy stays',
    );
    await checkView(t, page, 'pool');

    await replace.click();
    await ui.sees('The host sees no unused disk');
    writeFileSync(join(zfs.folder, 'new'), 'an old backup');
    host.show([good, diskFile(join(zfs.folder, 'new'), 'NEW123', 80)]);
    await ui.fill({
      'Spare from stock': { label: 'ACME 100 MB: 2 at Rack 2' },
      'New disk': { label: 'NEW123, ACME HD4000, 80 MiB' },
    });
    await ui.click('Replace', ui.dialog);
    t.ok(await ui.sees('holds data', ui.dialog));
    await checkView(t, page, 'replace');
    await ui.submit('Replace', { 'Serial number of the new disk': 'NEW123' });

    t.ok(await ui.sees('The pool is whole. One spare was taken from stock.'));
    t.ok(await ui.sees('ONLINE', ui.row('NEW123')));
    await checkView(t, page, 'whole');
    const { body: stocked } = await api.get(`/api/inventory/${point.id}`);
    t.strictSame(
      [stocked.items[item.id], await zfs.zpool('list', '-H', '-o', 'health', name)],
      [1, 'ONLINE'],
    );
    await until(
      async () =>
        !Object.values((await api.get('/api/alerts/')).body).some(({ key }) =>
          /^(Disk|PoolHealth|PoolMissing)/.test(key),
        ),
      'the alerts of the pool and the old disk to go',
    );
  });
});
