import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { MARKUP, startBrowser, withoutBrowser } from '../../support/browser.js';
import { startDaemon } from '../../support/daemon.js';
import { makeGate, shell } from '../../support/jobs.js';
import { until } from '../../support/wait.js';

const AS_SCRIPT = 'Run as one sh script, for pipes, variables and redirection';

await t.test('jobs and alerts', { skip: withoutBrowser }, async (t) => {
  const daemon = await startDaemon(t);
  const api = await apiClient(daemon);
  const ui = await (await startBrowser(t, daemon))(t, '/jobs', { timezoneId: 'Asia/Tokyo' });
  const { page, main } = ui;
  const output = page.getByRole('region', { name: 'Output' });
  const start = async (name, ...commands) =>
    (await api.post('/api/jobs/', { process_id: name, commands })).body;
  const raise = async (alert) => (await api.put('/api/alerts/', { key: alert.message, ...alert })).body;
  const card = (text) => page.getByRole('article').filter({ hasText: text });

  await t.test('a job is started, followed live and killed, and its markup stays text', async (t) => {
    const [first, second] = [makeGate(daemon), makeGate(daemon)];
    await ui.click('Start a job');
    await ui.fill({ Commands: 'echo "unclosed' });
    await ui.click('Start', ui.dialog);
    t.ok(await ui.sees('never closes the quote', ui.dialog));
    const script = `printf '\\033[31m%s\\033[0m\\n' '${MARKUP}'\n${first.wait}; echo é | tr -d x; ${second.wait}`;
    await ui.submit('Start', { Commands: script, Name: MARKUP, [AS_SCRIPT]: true });

    await ui.sees(MARKUP, output);
    t.equal(await page.getByRole('heading', { level: 1 }).textContent(), MARKUP);
    first.open();
    await ui.sees('é', output);
    t.equal(await output.textContent(), `${MARKUP}\né\n`);
    t.equal(await main.locator('img, b').count(), 0);

    await ui.click('Kill');
    await ui.submit('Kill');
    t.ok(await ui.sees('exit 143'));
    t.match((await api.get('/api/jobs/1')).body, { outcome: 'killed', killed_by: 'admin' });
  });

  await t.test('of a long log it shows the end, and downloads the whole', async (t) => {
    const gate = makeGate(daemon);
    const job = await start('flood', shell(`echo first; ${gate.wait}; seq 300000`));
    await ui.go(`/jobs/${job.id}`);
    await ui.sees('first', output);
    gate.open();
    await ui.sees('300000', output);
    const shown = (await output.textContent()).trimEnd().split('\n').map(Number);
    t.same(
      shown,
      Array.from({ length: 4999 }, (_, index) => 295_002 + index),
    );
    t.ok(await ui.sees('This is the end of a longer log'));
    t.ok(await output.evaluate((screen) => screen.scrollHeight - screen.scrollTop - screen.clientHeight < 2));

    const whole = readFileSync(await (await ui.download('Download')).path(), 'utf8');
    t.equal(whole, (await api.get(`/api/jobs/${job.id}/log`)).text);
    await output.press('Home');
    await ui.click('Jump to the end');
    t.ok(await ui.loses(ui.button('Jump to the end')));
  });

  await t.test('the history is live, and can be searched, filtered and paged', async (t) => {
    await ui.go('/jobs');
    await ui.row('flood').waitFor();
    const names = Array.from({ length: 50 }, (_, index) => [`bulk-${index}`, 'true']);
    await daemon.http('PUT', '/rpc/dispatcher', { body: { action: 'run', ...Object.fromEntries(names) } });
    t.ok(await ui.loses(ui.row('flood')), 'new jobs push it off the page');
    await page.getByRole('link', { name: 'Older' }).click();
    await ui.row('flood').waitFor();

    await ui.field('Search jobs').fill('SEQ 3');
    await ui.loses(ui.row(MARKUP));
    t.match(await page.getByRole('row').allTextContents(), [/Status/, /^flood/]);
    await ui.field('Status').selectOption('Killed');
    t.ok(await ui.sees('No job matches'));
    await ui.field('Search jobs').fill('');
    await ui.row(MARKUP).waitFor();
    await ui.field('To').fill('2001-01-01');
    t.ok(await ui.sees('No job matches'));
    t.match(page.url(), /#\/jobs\?status=killed&to=2001-01-01$/, 'the address holds the search');
  });

  await t.test("a failed job's alert comes by itself, and its button runs the job again", async (t) => {
    const [fixed, proof] = ['fixed', 'proof'].map((name) => join(daemon.folder, name));
    await ui.go('/alerts');
    await start('backup', shell(`echo '${MARKUP}'; test -e ${fixed} && touch ${proof}`));
    const alert = card('The job "backup" failed');
    t.ok(await ui.sees('Asia/Tokyo', alert), "its times are in the browser's zone");
    t.match(await alert.locator('pre').last().textContent(), MARKUP);
    await until(async () => /^\(\d+\) Alerts/.test(await page.title()));

    writeFileSync(fixed, '');
    await ui.click('Run again', alert);
    await ui.loses(alert);
    t.ok(existsSync(proof));
  });

  await t.test(
    'a custom alert keeps its formatting and nothing else, and its buttons are honest',
    async (t) => {
      const { id } = await raise({
        message: MARKUP,
        details: '<p>Use <i>care</i></p><script>alert(1)</script><a href="javascript:alert(1)">trap</a>',
        actions: { [`See ${MARKUP}`]: '/healthz', Weather: '__no_such_action', Tool: '_edit_tool' },
      });
      const alert = card(MARKUP);
      t.equal(await alert.locator('p i').textContent(), 'care');
      t.equal(await alert.locator('img, b, script').count(), 0);
      t.ok(await ui.sees('“Tool” is for another client', alert));
      const [tab] = await Promise.all([page.context().waitForEvent('page'), alert.getByRole('link').click()]);
      await tab.waitForURL(`${daemon.url}/healthz`);
      t.equal(await tab.evaluate('window.opener'), null);
      await tab.close();

      await ui.click('Weather', alert);
      t.ok(await ui.sees('This runs the server action __no_such_action', ui.dialog));
      await ui.click('Weather', ui.dialog);
      t.ok(await ui.sees('The server has no action', ui.dialog));
      await ui.submit('Cancel');
      await ui.click('Dismiss', alert);
      await ui.loses(alert);
      t.equal((await api.get(`/api/alerts/${id}`)).status, 404);
    },
  );

  await t.test('alerts stand by severity, and can be searched and all dismissed', async (t) => {
    await raise({ message: 'Sample grave', severity: 'PROBLEM' });
    await raise({ message: 'Sample mild' });
    await raise({ message: 'Other', severity: 'WARNING' });
    await card('Other').waitFor();
    await ui.field('Search alerts').fill('sample');
    await ui.loses(card('Other'));
    t.same(await page.getByRole('heading', { level: 2 }).allTextContents(), ['Sample grave', 'Sample mild']);
    await ui.click('Dismiss all');
    await ui.submit('Dismiss all');
    t.ok(await ui.sees('Nobody would be told'));
  });

  await t.test(
    "an alert's link leads to it, where it can be silenced, and later to its history",
    async (t) => {
      const { id } = await raise({ message: 'Linked' });
      await ui.go(`/alerts/${id}`);
      await ui.click('Silence', card('Linked'));
      await ui.submit('Silence', { For: { label: '1 day' }, Comment: 'Repair' });
      t.ok(await ui.sees('its silence ends in 24 h', card('Linked')));
      t.match(Object.values((await api.get('/api/alerts/silences/')).body), [
        { key_pattern: 'custom|Linked' },
      ]);
      await ui.click('Dismiss');
      t.ok(await ui.sees('Dismissed'));

      await ui.go('/alerts/silences');
      await ui.click('End now');
      t.ok(await ui.sees('Nothing is silenced'));
      await ui.go('/alerts/history');
      t.ok(await ui.sees('Sample grave'));
      await ui.field('Search by key').fill('Link');
      await ui.loses(main.getByText('Sample grave'));
      t.ok(await ui.sees('Linked'));
    },
  );
});
