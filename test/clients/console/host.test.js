import t from 'tap';
import { checkView, MARKUP, PHONE, startBrowser, withoutBrowser } from '../../support/browser.js';
import { startDaemon } from '../../support/daemon.js';
import { makeGate } from '../../support/jobs.js';
import { scratchFreebsd, withoutScratchHost } from '../../support/scratch-host.js';
import { until } from '../../support/wait.js';

await t.test('the Host section', { skip: withoutBrowser || withoutScratchHost }, async (t) => {
  const host = scratchFreebsd(t);
  host.addService('sshd', { enabled: true });
  host.addService('web', { enabled: true });
  host.addService('mountall', { body: 'start_cmd=true' });
  host.service('sshd', 'start');
  host.write('var/log/web.log', `${MARKUP}\n`);
  const daemon = await startDaemon(t, host.options());
  const gate = makeGate(daemon);
  await daemon.cli(['run', '-d', '--name', 'nightly', '--', 'sh', '-c', gate.wait]);
  const ui = await (await startBrowser(t, daemon))(t, '/host/services');

  await ui.sees('web is not running', ui.row('Failed'));
  await checkView(t, ui, 'host-services');
  await ui.click('Log of web');
  t.ok(await ui.sees(MARKUP, ui.dialog));
  await checkView(t, ui, 'host-service-log');
  await ui.click('Close');
  await ui.click('Restart web');
  t.ok(await ui.sees('Running', ui.row('The web service')));
  await ui.click('Stop sshd');
  await ui.click('Stop', ui.dialog);
  await ui.sees('nobody can log in', ui.dialog);
  await ui.submit('Stop');
  t.ok(await ui.sees('Stopped', ui.row('sshd')));

  await ui.visit('/host/sysctls');
  await ui.click('Set kern.maxfiles');
  await ui.submit('Set', { Value: 9000 });
  t.ok(await ui.sees('9000', ui.row('kern.maxfiles')));

  await gate.reached();
  await ui.visit('/host/power');
  host.takeCalls();
  await ui.click('Reboot');
  t.ok(await ui.sees('nightly', ui.dialog), 'the question names what is running');
  await checkView(t, ui, 'host-reboot');
  await ui.submit('Reboot');
  await until(() => host.read('calls').includes('shutdown -r now'));

  await ui.page.setViewportSize(PHONE.viewport);
  const texts = {
    sysctls: 'kern.corefile',
    devices: 'HD Graphics P530',
    network: '192.0.2.10/24',
    services: 'mountall',
  };
  for (const [tab, text] of Object.entries(texts)) {
    await ui.visit(`/host/${tab}`);
    await ui.sees(text);
    await checkView(t, ui, `host-${tab}-phone`);
  }
  gate.open();
});
