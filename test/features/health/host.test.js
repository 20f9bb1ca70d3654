// The daemon runs with a host name and mounts of its own.
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { scratchFolder } from '../../support/folders.js';
import { privateHost, runBeside, standInZpool, watchAlerts, withoutNamespaces } from '../../support/host.js';

const folder = scratchFolder();
const tls = { TLS_CERT: join(folder, 'cert.pem'), TLS_KEY: join(folder, 'key.pem') };

function issueCertificate(days) {
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test'.split(' ');
  const files = ['-out', tls.TLS_CERT, '-keyout', tls.TLS_KEY];
  execFileSync('openssl', [...request, '-days', String(days), ...files], { stdio: 'pipe' });
}

t.test('a host of its own', { skip: withoutNamespaces }, async (t) => {
  issueCertificate(14);
  const daemon = await startDaemon(t, {
    wrap: privateHost('alpha'),
    env: standInZpool().env,
    settings: { STATE_POLL_SECONDS: 1, ...tls },
  });
  const alerts = watchAlerts(await apiClient(daemon));

  await t.test('a certificate near its end raises an alert, until it is replaced', async (t) => {
    const key = 'CertificateExpiryAlert';
    t.match(await alerts.raised(key), { severity: 'WARNING', message: /^The TLS certificate expires on / });
    issueCertificate(2);
    daemon.process.kill('SIGHUP');
    await alerts.raised(key, ({ severity }) => severity === 'PROBLEM');
    issueCertificate(90);
    daemon.process.kill('SIGHUP');
    await alerts.cleared(key);
  });

  await t.test('a file system that fills raises an alert, until there is room', async (t) => {
    const mount = join(folder, 'small disk');
    mkdirSync(mount);
    // A tmpfs is watched only when it is named like a device.
    runBeside(daemon, 'mount', '-t', 'tmpfs', '-o', 'size=1000k', '/dev/small', mount);
    runBeside(daemon, 'fallocate', '-l', '940k', join(mount, 'big'));
    const key = `FileSystemFullAlert?mount=${mount}`;
    t.has(await alerts.raised(key), {
      severity: 'WARNING',
      message: `The file system at ${mount} is 94% full`,
    });
    runBeside(daemon, 'rm', join(mount, 'big'));
    await alerts.cleared(key);
  });

  let lastSeq;
  await t.test('a new host name is flagged in one event only', async (t) => {
    const socket = await daemon.connect();
    await socket.subscribe('system-state');
    t.has(await socket.event('system_state'), { hostname: 'alpha', hostnamechanged: undefined });
    runBeside(daemon, 'hostname', 'beta');
    const event = await socket.event('system_state', ({ hostname }) => hostname === 'beta');
    t.has(event, { hostnamechanged: 'true', priority: '3/Warning' });
    t.has(await alerts.raised('HostnameChangedAlert'), {
      message: 'The host name changed from alpha to beta',
    });

    const later = await daemon.connect();
    ({ seq: lastSeq } = await later.subscribe('system-state'));
    const greeting = await later.event('system_state');
    t.has(greeting, { hostname: 'beta', hostnamechanged: undefined, priority: '0/Information' });
  });

  await t.test('a change while the daemon is down is found at its start', async (t) => {
    daemon.wrap = privateHost('gamma');
    await daemon.restart();
    const socket = await daemon.connect();
    await socket.subscribe('system-state', lastSeq);
    t.has(await socket.event('system_state', ({ seq }) => seq), {
      hostname: 'gamma',
      hostnamechanged: 'true',
    });
    await alerts.raised('HostnameChangedAlert', ({ data }) => data.from === 'beta' && data.to === 'gamma');
  });
});
