import axe from 'axe-core';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { MARKUP, PHONE, startBrowser, withoutBrowser } from '../../support/browser.js';
import { startDaemon } from '../../support/daemon.js';
import { freePort } from '../../support/ports.js';
import { until } from '../../support/wait.js';

await t.test('activity, keys and tabs', { skip: withoutBrowser }, async (t) => {
  const daemon = await startDaemon(t, { engine: 'node', settings: { PORT: await freePort() } });
  const api = await apiClient(daemon);
  const open = await startBrowser(t, daemon);
  const bob = await api.addUser('bob', 'admin');
  const { body: machine } = await api.put('/api/machines/', { name: MARKUP }, bob);
  await api.patch(`/api/machines/${machine.id}`, { name: 'Lathe' }, bob);
  await api.post('/api/jobs/', { commands: ['false'], process_id: 'backup' });
  await api.delete('/api/users/1', { key: await api.keyFor('audit') });

  await t.test('the timeline, its filters, and both themes at both widths', async (t) => {
    const ui = await open(t, '/activity');
    t.ok(await ui.sees(`name: ${MARKUP} → Lathe`));
    t.ok(await ui.sees('Job backup failed with exit code 1'));
    await ui.page.evaluate(axe.source);
    for (const viewport of [PHONE.viewport, { width: 1280, height: 800 }]) {
      for (const colorScheme of ['light', 'dark']) {
        await Promise.all([ui.page.setViewportSize(viewport), ui.page.emulateMedia({ colorScheme })]);
        const { violations } = await ui.page.evaluate('axe.run()');
        t.strictSame(
          violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
          [],
          `${viewport.width} px, ${colorScheme}`,
        );
        t.ok(await ui.page.evaluate('document.documentElement.scrollWidth <= innerWidth'));
      }
    }

    await ui.main.getByRole('link', { name: 'bob' }).first().click();
    t.ok(await ui.loses(ui.main.getByText('Job backup failed')));
    await ui.click('Only bob');
    await ui.fill({ Outcome: { label: 'Problems' } }, ui.main);
    t.ok(await ui.sees('Refused: Delete a user'));
    t.ok(await ui.loses(ui.main.getByText('Edit a machine')));
  });

  await t.test('a key is made with an expiry', async (t) => {
    const ui = await open(t, '/settings/users');
    await ui.click('New key', ui.row('bob'));
    await ui.fill({ Name: 'visit', Expires: { label: 'In a week' } });
    await ui.click('Create', ui.dialog);
    t.ok(await ui.sees('last used never, expires in 7 days'));
  });

  await t.test(
    'a login carries over to a new tab, also across a restart, and a logout ends both',
    async (t) => {
      const ui = await open(t, '/jobs');
      const tab = await ui.page.context().newPage();
      const tokenOf = (page) => page.evaluate("sessionStorage['deckhand.token']");
      await tab.goto(`${daemon.url}/#/activity`);
      await tab.getByRole('heading', { name: 'Activity' }).waitFor();
      const first = await tokenOf(tab);
      t.notMatch(await tab.evaluate('JSON.stringify({ ...localStorage })'), daemon.key);

      await daemon.restart();
      const token = await until(async () => {
        const current = await tokenOf(tab);
        return current !== first && current;
      });
      await tab.getByRole('button', { name: 'Log out' }).click();
      await ui.field('API key').waitFor();
      await until(async () => (await daemon.http('GET', '/api/', { key: token })).status === 401);
      await ui.page.reload();
      await ui.field('API key').waitFor();
      t.equal(await tokenOf(ui.page), undefined);
    },
  );
});
