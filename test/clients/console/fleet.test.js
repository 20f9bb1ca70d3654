import t from 'tap';
import { MARKUP, startBrowser, withoutBrowser } from '../../support/browser.js';
import { startHost } from '../../support/fleet.js';
import { startPostgresServer } from '../../support/postgres-server.js';

await t.test('one console shows every machine of a fleet', { skip: withoutBrowser }, async (t) => {
  const server = await startPostgresServer(t);
  const settings = { DATABASE_URL: await server.createDatabase('fleet') };
  const near = await startHost(t, 'near', { settings });
  const ui = await (await startBrowser(t, near))(t, '/');

  const far = await startHost(t, 'far', { settings });
  await far.api.patch(`/api/machines/${far.machineId}`, { name: MARKUP });
  const card = ui.page.locator('.card').filter({ hasText: MARKUP });
  t.ok(await ui.sees('Online', card), 'a machine that joins shows by itself');
  await ui.click('Show charts', card);
  t.ok(await ui.sees('History', card));

  await far.api.post('/api/jobs/', { process_id: 'afar', commands: ['sleep 600'] });
  await ui.go('/jobs');
  t.ok(await ui.sees(MARKUP, ui.row('afar')));
  await ui.page.getByRole('link', { name: 'afar' }).click();
  t.ok(await ui.sees('Its output is in the console there'));
  t.equal(await ui.button('Kill').count(), 0, 'only its own host could kill it');
});
