import t from 'tap';
import { apiClient } from '../../support/api.js';
import { checkView, MARKUP, PHONE, startBrowser, withoutBrowser } from '../../support/browser.js';
import { startDaemon } from '../../support/daemon.js';
import { httpRequest } from '../../support/http.js';

const AS_SCRIPT = 'Run as one sh script, for pipes, variables and redirection';

await t.test('job schedules and checks', { skip: withoutBrowser }, async (t) => {
  const daemon = await startDaemon(t);
  const api = await apiClient(daemon);
  const open = await startBrowser(t, daemon);
  const ui = await open(t, '/jobs/schedules', { viewport: { width: 1280, height: 900 } });
  const stored = async () => (await api.get('/api/job_schedules/1')).body;

  await t.test(
    'a schedule is made with its next runs in view, run, and edited without losing its secrets',
    async (t) => {
      await ui.click('New schedule');
      await ui.fill({
        Name: 'nightly',
        Commands: 'echo "$A$B" | tr a-z A-Z\nexit 3',
        [AS_SCRIPT]: true,
        When: { label: 'At another time…' },
        Frequency: 'often',
      });
      t.ok(await ui.sees('neither a word', ui.dialog));
      await ui.fill({ Frequency: '0 6 29 2 *', Timeout: '1h30m' });
      t.ok(await ui.sees(/29 Feb 20\d\d, 06:00/, ui.dialog));
      await checkView(t, ui, 'schedule-editor');
      await ui.dialog.getByText('More options').click();
      await ui.submit('Create', { Variables: 'A=one\nB=two' });
      await ui.click('Run now: nightly');
      t.ok(await ui.sees('ONETWO'));

      await ui.go('/jobs/schedules/1');
      await ui.sees('Failed', ui.page.getByRole('table', { name: 'History' }));
      await checkView(t, ui, 'schedule');
      const before = await stored();
      await ui.click('Edit nightly');
      await ui.dialog.getByText('More options').click();
      t.equal(await ui.field('Variables').inputValue(), 'A\nB');
      await ui.submit('Save', { Variables: 'A\nC=three', Retries: 2 });
      t.strictSame(await stored(), { ...before, env_names: ['A', 'C'], retries: 2 });
      t.equal(before.timeout, 5400);
      await ui.click('Pause nightly');
      t.ok(await ui.sees('Paused'));
    },
  );

  await t.test('a crontab is previewed before it is imported', async (t) => {
    await ui.go('/jobs/schedules');
    await ui.click('Import a crontab');
    await ui.fill({ Crontab: `MAILTO=ops\n@yearly echo '${MARKUP}'\n99 * * * * never` });
    await ui.click('Preview', ui.dialog);
    t.ok(await ui.sees('Line 3 is left out', ui.dialog));
    t.equal(Object.keys((await api.get('/api/job_schedules/')).body).length, 1);
    await checkView(t, ui, 'import');
    await ui.submit('Import');
    await ui.sees(MARKUP, ui.main);
    t.equal(await ui.main.locator('img, b').count(), 0);
    await checkView(t, ui, 'schedules');
  });

  await t.test('a check shows its URL, and then its failure', async (t) => {
    await ui.go('/jobs/checks');
    await ui.click('New check');
    await ui.submit('Create', { Name: 'nas-backup', Period: '12h' });
    const url = await ui.main.getByText(/^https:.*\/ping\//).textContent();
    await httpRequest(`${url}/2`, { method: 'POST', body: MARKUP });
    t.ok(await ui.sees(MARKUP));
    await checkView(t, ui, 'check');
  });

  await t.test('on a phone, in the dark', async (t) => {
    const phone = await open(t, '/jobs/schedules', { ...PHONE, colorScheme: 'dark' });
    for (const [path, text] of Object.entries({
      schedules: 'Paused',
      'schedules/1': 'Started by',
      checks: 'Failed',
      'checks/1': 'Ping URL',
    })) {
      await phone.go(`/jobs/${path}`);
      await phone.main
        .getByText(text)
        .filter({ visible: true })
        .or(phone.main.locator(`td[data-title="${text}"]`))
        .first()
        .waitFor();
      await checkView(t, phone, `phone-${path.replace('/', '-')}`);
    }
    await phone.click('Edit nas-backup');
    await phone.fill({ 'Pings come': { label: 'At set times' }, Frequency: 'daily@02:30' });
    await phone.sees(/, 02:30$/, phone.dialog);
    await checkView(t, phone, 'phone-check-editor');
    await phone.submit('Save');
    t.has((await api.get('/api/checks/1')).body, { period: null, frequency: 'daily@02:30' });
  });
});
