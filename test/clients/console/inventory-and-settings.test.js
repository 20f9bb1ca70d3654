import { generateKeyPairSync } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { MARKUP, startBrowser, withoutBrowser } from '../../support/browser.js';
import { startDaemon } from '../../support/daemon.js';
import { startWebReceiver } from '../../support/receivers.js';
import { workbook } from '../../support/workbook.js';

async function drop(page, name, text) {
  const dataTransfer = await page.evaluateHandle(
    (file) => {
      const transfer = new globalThis.DataTransfer();
      transfer.items.add(new File([file.text], file.name));
      return transfer;
    },
    { name, text },
  );
  for (const type of ['dragover', 'drop']) await page.dispatchEvent('.drop-zone', type, { dataTransfer });
}

await t.test('inventory and settings', { skip: withoutBrowser }, async (t) => {
  const daemon = await startDaemon(t);
  const api = await apiClient(daemon);
  const ui = await (await startBrowser(t, daemon))(t, '/inventory');
  const { page, dialog } = ui;
  const read = async (path) => (await api.get(`/api/${path}`)).body;
  const quantities = async () => Object.values((await read('inventory/1')).items);
  const cells = (table) => page.getByRole('table', { name: table }).locator('tbody td').allTextContents();

  await t.test('a new user fills a point from a sheet, after a preview', async (t) => {
    await ui.click('New location');
    await ui.submit('Create', { Name: MARKUP });
    await ui.sees('Nothing is stocked here yet');
    await drop(page, 'first.csv', `Name;Qty\nFan;4\n${MARKUP};2\n`);
    await ui.sees('0 changes, 2 rows not matched', dialog);
    t.ok(await ui.button('Apply').isDisabled());
    await ui.fill({ 'Create the items that are not known yet': true });
    await ui.sees('2 changes, 0 rows not matched', dialog);
    t.same(await read('inventory_items/'), {}, 'the preview changes nothing');
    await ui.submit('Apply 2 changes');
    await ui.row(MARKUP).waitFor();
    t.same(await quantities(), [4, 2]);
    t.equal(await ui.main.locator('img, b').count(), 0);
  });

  await t.test('the preview names changes, unmatched rows and faults', async (t) => {
    await drop(page, 'count.csv', 'Name,Qty\nFan,5\nRail kit,1\nfan,2\n');
    t.match(
      await dialog.getByRole('alert').textContent(),
      /^Row 4: .* row 2; .* “Add up rows of the same item”$/,
    );
    await ui.fill({ 'Add up rows of the same item': true });
    await ui.sees('1 change, 1 row not matched', dialog);
    t.match(await cells('Changes'), [/^Fan/, '2', '4', '7']);
    t.same(await cells('Unmatched rows'), ['Rail kit', 'No item has this name or part number', '3', '1']);
    await ui.submit('Apply 1 change');
    t.same(await quantities(), [7, 2]);
  });

  await t.test('drop-downs choose the sheet and the columns', async (t) => {
    const rows = [
      ['Name', 'Qty', 'Counted', MARKUP],
      ['Fan', 8, 9],
    ];
    const buffer = workbook([
      {
        name: 'May',
        rows: [
          ['Name', 'Qty'],
          ['Fan', 1],
        ],
      },
      { name: 'June', rows },
    ]);
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), ui.click('Import a file')]);
    await chooser.setFiles({ name: 'count.xlsx', mimeType: 'application/octet-stream', buffer });
    await ui.sees('choose one with “Sheet”', dialog);
    await ui.fill({ Sheet: { label: 'June' } });
    await ui.sees('choose one with “Quantity column”', dialog);
    await ui.fill({ 'Quantity column': { label: 'Counted' } });
    await ui.sees(`Columns ignored: “Qty”, “${MARKUP}”`, dialog);
    t.match(await cells('Changes'), [/^Fan/, '2', '7', '9']);
    await ui.fill({ Sheet: { label: 'May' } });
    await ui.sees('quantity from “Qty”', dialog);
    t.match(await cells('Changes'), [/^Fan/, '2', '7', '1']);
    await ui.submit('Cancel');
  });

  await t.test('an export, chosen as a file, imports without a change', async (t) => {
    const download = await ui.download('Export as XLSX');
    t.match(download.suggestedFilename(), /bold.*\.xlsx$/);
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), ui.click('Import a file')]);
    await chooser.setFiles(await download.path());
    t.ok(await ui.sees('0 changes, 0 rows not matched. Read as XLSX', dialog));
    await ui.submit('Cancel');
  });

  await t.test('every click counts, and low stock shows', async (t) => {
    await ui.button('Take one Fan').dblclick();
    await ui.click('5 of Fan: set the quantity');
    await ui.submit('Save', { Quantity: 1, Note: 'Yearly count' });
    await ui.go('/inventory/items');
    await ui.click('Edit Fan');
    await api.patch('/api/inventory_items/1', { brand: 'Meanwhile' });
    await ui.submit('Save', { Minimum: 3 });
    t.ok(await ui.sees('Low', ui.row('Fan')));
    t.match(await read('inventory_items/1'), { brand: 'Meanwhile', min_on_hand_qty: 3 }, 'no edit is undone');

    await ui.click('New item');
    await ui.submit('Create', { Name: 'Cable', Price: 2.5 });
    await ui.row('Cable').waitFor();
    await ui.go('/inventory/stock');
    await ui.click('Add an item');
    await ui.submit('Add', { Item: { label: 'Cable' }, Quantity: 9 });
    t.same(await quantities(), [1, 2, 9]);
    await ui.go('/inventory/history');
    t.match(await ui.row('Yearly count').textContent(), /Counted by admin.*5 → 1/);
  });

  await t.test('users and their keys', async (t) => {
    await ui.go('/settings/users');
    await ui.click('New user');
    await ui.submit('Create', { 'User name': MARKUP, Level: { value: 'plan' } });
    await ui.click('New key', ui.row(MARKUP));
    await ui.fill({ Name: 'laptop' });
    await ui.click('Create');
    const key = await dialog.locator('code').textContent();
    t.same((await api.get('/api/', { key })).body.user, { username: MARKUP, access_level: 'plan' });
    await ui.submit('Close');
    await ui.click('Revoke laptop');
    await ui.submit('Revoke');
    t.equal((await api.get('/api/', { key })).status, 401);
    await ui.click(`Delete ${MARKUP}`);
    await ui.submit('Delete');
    t.ok(await ui.loses(ui.row(MARKUP)));

    await ui.click('Delete admin');
    await ui.click('Delete', dialog);
    t.match(await dialog.getByRole('alert').textContent(), /admin/, 'the last admin stays');
    await ui.submit('Cancel');
  });

  await t.test('public keys', async (t) => {
    const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
    await ui.click('Register a key');
    await ui.fill({ Name: 'desk', 'Public key': privateKey.export({ type: 'pkcs8', format: 'pem' }) });
    await ui.click('Register');
    t.ok(await ui.sees('Never paste a private key', dialog));
    await ui.submit('Register', { 'Public key': publicKey.export({ type: 'spki', format: 'pem' }) });
    await ui.click('Revoke desk');
    await ui.submit('Revoke');
    t.ok(await ui.loses(ui.row('desk')));
  });

  await t.test('a channel is made and tested', async (t) => {
    const receiver = await startWebReceiver(t);
    await ui.go('/settings/channels');
    await ui.click('New channel');
    await ui.submit('Create', { Name: 'On call', URL: `${receiver.url}/secret`, Gets: { value: '' } });
    await ui.click('Send a test');
    await ui.sees('On call took the test message');
    t.equal(receiver.taken.length, 1);
    t.notMatch(await ui.main.textContent(), 'secret', 'the list does not show the URL');
    receiver.answer = () => 500;
    await ui.click('Send a test');
    t.ok(await ui.sees('500', page.locator('.toast.bad')));
  });

  await t.test('options keep their kinds', async (t) => {
    await ui.go('/settings/options');
    await ui.click('Set timezone');
    await ui.fill({ Value: 'Mars/Olympus' });
    await ui.click('Save');
    t.ok(await ui.sees('an IANA name', dialog));
    await ui.submit('Save', { Value: 'Europe/Berlin' });
    for (const [Key, kind, Value] of [
      ['offset', 'int', -3],
      ['secret', 'password', 'hunter2'],
      ['flag', 'bool', { label: 'True' }],
    ]) {
      await ui.click('New option');
      await ui.submit('Save', { Key, Kind: { value: kind }, Value });
    }
    t.same(await read('options/'), { timezone: 'Europe/Berlin', offset: -3, secret: true, flag: true });
    t.ok(await ui.sees('true', ui.row('flag')));
    t.ok(await ui.sees('A password is set', ui.row('secret')));
    await ui.click('Clear offset');
    await ui.submit('Clear');
    t.ok(await ui.loses(ui.row('offset')));
  });

  await t.test('a machine shows in the overview until it is archived', async (t) => {
    await ui.go('/settings/machines');
    await ui.click('New machine');
    await ui.submit('Create', { Name: MARKUP, Description: 'The UPS' });
    await ui.go('/');
    await ui.sees('No readings');
    const { id } = Object.values(await read('machines/')).find(({ name }) => name === MARKUP);
    await api.patch(`/api/machines/${id}`, { archived: true });
    t.ok(await ui.loses(page.getByText('The UPS')));
  });

  await t.test('a backup is downloaded whole', async (t) => {
    await ui.go('/settings/backup');
    const download = await ui.download('Download a backup');
    t.match(download.suggestedFilename(), /^deckhand-backup-[\d-]+\.gz$/);
    t.match(gunzipSync(readFileSync(await download.path())).toString(), 'Yearly count');
  });
});
