import t from 'tap';
import { createAccounts, withoutAccounts } from '../../support/accounts.js';
import { apiClient } from '../../support/api.js';
import { startBrowser, withoutBrowser } from '../../support/browser.js';
import { startDaemon } from '../../support/daemon.js';
import { freePort } from '../../support/ports.js';
import { until } from '../../support/wait.js';

const PASSWORD = ' correct horse ';
const LINK_DOWN = 'The link to the daemon is down';
const stored = (page) => page.evaluate('JSON.stringify([{ ...localStorage }, { ...sessionStorage }])');
const tokenOf = (page) => page.evaluate("sessionStorage['deckhand.token']");

await t.test('logins and the link', { skip: withoutBrowser }, async (t) => {
  const accounts = withoutAccounts
    ? {}
    : createAccounts({ ada: { password: PASSWORD, groups: ['operator'] } });
  const daemon = await startDaemon(t, {
    wrap: accounts.wrap,
    engine: 'node',
    settings: { PORT: await freePort() },
  });
  const api = await apiClient(daemon);
  const open = await startBrowser(t, daemon);

  await t.test('a key logs in, survives a reload, is never stored, and logs out for good', async (t) => {
    const ui = await open(t, '/jobs', { key: null });
    await ui.field('API key').fill('not-a-key');
    await ui.click('Log in');
    t.ok(await ui.sees('is not known', ui.page.getByRole('alert')));

    await ui.logIn(`  ${daemon.key} `);
    t.ok(await ui.sees('No jobs yet'), 'it leads to the view that was asked for');
    t.notMatch(await stored(ui.page), daemon.key);
    await ui.page.reload();
    t.ok(await ui.sees('No jobs yet'));

    const token = await tokenOf(ui.page);
    t.equal((await api.get('/api/', { key: token })).status, 200);
    await ui.click('Log out');
    await until(async () => (await daemon.http('GET', '/api/', { key: token })).status === 401);
    await ui.page.reload();
    await ui.field('API key').waitFor();
    t.equal(await tokenOf(ui.page), undefined);
  });

  await t.test('a password logs in through PAM', { skip: withoutAccounts }, async (t) => {
    const ui = await open(t, '/', { key: null });
    await ui.click('Password');
    await ui.fill({ 'User name': 'ada', Password: 'wrong' }, ui.page);
    await ui.click('Log in');
    await ui.page.getByRole('alert').waitFor();
    t.equal(await ui.field('User name').inputValue(), 'ada', 'a refusal keeps what was typed');
    await ui.field('Password').fill(PASSWORD);
    await ui.click('Log in');
    t.ok(await ui.sees('audit level'));
    t.notMatch(await stored(ui.page), PASSWORD.trim());
  });

  await t.test('a job is started and killed by keyboard alone', async (t) => {
    const ui = await open(t, '/');
    const { keyboard } = ui.page;
    const focused = () =>
      ui.page.evaluate('document.activeElement.ariaLabel ?? document.activeElement.textContent');
    const press = async (...keys) => {
      for (const key of keys) await keyboard.press(key);
    };
    await press('?');
    await ui.sees('Go to Jobs', ui.dialog);
    await press('Escape', 'g', 'j');
    await ui.sees('No jobs yet');
    await press('Tab', 'Tab', 'Tab', 'Tab', 'Enter');
    await ui.dialog.waitFor();
    await press('Escape');
    await ui.loses(ui.dialog);
    t.equal(await focused(), 'Start a job', 'a dialog gives the focus back');
    await press('/');
    t.equal(await focused(), 'Search jobs');

    await press('Shift+Tab', 'Enter');
    await ui.dialog.waitFor();
    await keyboard.type('/bin/sleep 600');
    await press('Control+Enter');
    await ui.sees('Running');
    t.match(await ui.page.getByRole('heading', { level: 1 }).textContent(), /^sleep-\w{10}$/);
    await press('Tab', 'Tab', 'Enter');
    await ui.dialog.waitFor();
    t.equal(await focused(), 'Cancel', 'the harmless answer comes first');
    await press('Tab', 'Enter');
    t.ok(await ui.sees('Killed by'));
  });

  await t.test('a change of level shows at once, and a revoked key ends the session', async (t) => {
    const { id, keyId, key } = await api.addUser('grace', 'admin');
    const ui = await open(t, '/jobs', { key });
    await ui.button('Start a job').waitFor();
    await api.patch(`/api/users/${id}`, { access_level: 'shop' });
    t.ok(await ui.loses(ui.button('Start a job')));
    await api.delete(`/api/users/${id}/keys/${keyId}`);
    t.ok(await ui.sees('Your session has ended'));
  });

  await t.test('a lost link is shown, and nothing that happened meanwhile is missed', async (t) => {
    const ui = await open(t, '/settings/backup');
    await daemon.stop();
    t.ok(await ui.sees(LINK_DOWN));
    await ui.click('Download a backup');
    t.ok(await ui.sees('The daemon cannot be reached'));
    await daemon.start();
    t.ok(await ui.loses(ui.page.getByText(LINK_DOWN)), 'it logs in again by itself after a restart');
    await ui.page.getByText('Live', { exact: true }).waitFor();

    await ui.go('/alerts');
    const { body: gone } = await daemon.http('PUT', '/api/alerts/', {
      body: { key: 'a', message: 'Before' },
    });
    await ui.sees('Before');
    // Ending its session closes both sockets. The bus is then held back while the alerts change.
    await ui.page.route('**/api/event_bus/ticket', (request) => request.abort());
    await daemon.http('POST', '/rpc/auth_clear', { key: await tokenOf(ui.page) });
    await ui.sees('Link down');
    await daemon.http('DELETE', `/api/alerts/${gone.id}`);
    await daemon.http('PUT', '/api/alerts/', { body: { key: 'b', message: 'Meanwhile' } });
    await ui.page.unrouteAll();
    t.ok(await ui.sees('Meanwhile'));
    t.ok(await ui.loses(ui.page.getByText('Before')));
  });

  await t.test('with the database down, the host is still shown, and the rest comes back', async (t) => {
    const bringBack = await daemon.stopDatabase();
    const ui = await open(t, '/');
    t.ok(await ui.sees('The database is not available'));
    t.ok(await ui.sees('Uptime'));
    t.ok(await ui.sees('Live updates have stopped'));
    await bringBack();
    t.ok(await ui.loses(ui.page.getByText('Live updates have stopped')));
    await daemon.http('PUT', '/api/alerts/', { body: { key: 'c', message: 'After', severity: 'PROBLEM' } });
    t.ok(await ui.sees('After'));
  });

  await t.test('the daemon is restarted from the page', async (t) => {
    const ui = await open(t, '/settings/backup');
    const token = await tokenOf(ui.page);
    await ui.click('Restart');
    await ui.submit('Restart');
    t.ok(
      await until(async () => ![token, undefined].includes(await tokenOf(ui.page))),
      'it has a new session',
    );
  });
});
