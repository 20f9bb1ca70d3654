import t from 'tap';
import { verifyBackup } from '../../../dist/platform/store/backup/read.js';
import { startBrowser, withoutBrowser } from '../../support/browser.js';
import { startDaemon } from '../../support/daemon.js';

await t.test('an admin takes a backup and downloads it', { skip: withoutBrowser }, async (t) => {
  const ui = await (await startBrowser(t, await startDaemon(t)))(t, '/settings/backup');
  t.ok(await ui.sees('There is none yet'));
  await ui.click('Back up now');
  await ui.row('By hand').waitFor();
  const download = await ui.download('Download');
  t.ok((await verifyBackup(await download.path())).rows > 0);
});
