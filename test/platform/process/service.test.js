import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { connect } from 'node:tls';
import { generate } from 'selfsigned';
import t from 'tap';
import { ENGINES, startDaemon } from '../../support/daemon.js';
import { scratchFolder } from '../../support/folders.js';
import { until } from '../../support/wait.js';

const DAY_MS = 86_400_000;
const folder = scratchFolder();
const [config, certFile, keyFile] = ['deckhand.conf', 'cert.pem', 'key.pem'].map((name) =>
  join(folder, name),
);
writeFileSync(config, '');
const daemon = await startDaemon(t, { settings: { CONFIG: config } });

async function servedCertificate() {
  const socket = connect({ port: daemon.port, host: '127.0.0.1', rejectUnauthorized: false });
  await once(socket, 'secureConnect');
  const certificate = socket.getPeerX509Certificate();
  socket.destroy();
  return certificate;
}

/** Resolves to what the daemon logged about it. */
async function reload(text) {
  writeFileSync(config, text);
  const before = daemon.log.length;
  daemon.process.kill('SIGHUP');
  const messages = () =>
    daemon.log
      .slice(before)
      .map(({ msg }) => msg)
      .join('\n');
  await until(() => /Reloaded the settings|Keeping the old settings/.test(messages()));
  return messages();
}

async function writeOwnCertificate(name) {
  const pair = await generate([{ name: 'commonName', value: name }], { keyType: 'ec', algorithm: 'sha256' });
  writeFileSync(certFile, pair.cert);
  writeFileSync(keyFile, pair.private);
}

const sessionSeconds = async () =>
  (await daemon.http('PUT', '/rpc/auth_token', { body: { token: daemon.key } })).body.args[1];

t.test('the start names the address and the key file', async (t) => {
  t.match((await daemon.logged(/Listening on/)).msg, daemon.url);
  t.match((await daemon.logged(/is ready/)).msg, join(daemon.stateDir, 'admin.key'));
});

t.test('a second daemon on one state directory ends with one line', async (t) => {
  t.match(await daemon.cli(['serve', '--port', '0']), {
    exitCode: 1,
    stderr: new RegExp(
      `^deckhand: Another deckhand \\(pid ${daemon.pid}\\) is using the state directory .*$`,
    ),
  });
  t.equal((await daemon.http('GET', '/api/machines/')).status, 200, 'and harms the first not at all');
});

t.test('SIGHUP applies what it can, and a bad config changes nothing', async (t) => {
  t.match(await reload('SESSION_SECONDS=120\nLISTEN=::1\n'), 'change only at a restart: LISTEN');
  t.equal(await sessionSeconds(), 120);
  t.match(await reload('SESSION_SECONDS=60\nPING_SECONDS=often\n'), `${config}:2: PING_SECONDS must be`);
  t.match(
    await reload(`SESSION_SECONDS=60\nTLS_CERT=${config}\nTLS_KEY=${config}`),
    'Cannot use the certificate',
  );
  t.equal(await sessionSeconds(), 120);
  await reload('');
  t.equal(await sessionSeconds(), 300);
});

t.test('its own certificate is renewed before it expires, and keeps its pin', async (t) => {
  const first = await servedCertificate();
  t.ok(first.checkHost('localhost') && first.checkIP('127.0.0.1'));
  const privateKey = readFileSync(join(daemon.stateDir, 'tls/key.pem'), 'utf8');
  const publicKey = first.publicKey.export({ type: 'spki', format: 'pem' });
  const { cert } = await generate([{ name: 'commonName', value: 'old' }], {
    keyType: 'ec',
    keyPair: { privateKey, publicKey },
    notAfterDate: new Date(Date.now() + 59 * DAY_MS),
  });
  writeFileSync(join(daemon.stateDir, 'tls/cert.pem'), cert);
  await reload('');
  const renewed = await servedCertificate();
  t.notOk([first, new X509Certificate(cert)].some(({ fingerprint }) => fingerprint === renewed.fingerprint));
  t.ok(Date.parse(renewed.validTo) > Date.now() + 360 * DAY_MS);
  t.ok(renewed.publicKey.equals(first.publicKey));
});

const otherState = join(scratchFolder(), 'state');
for (const { engine, skip } of ENGINES) {
  t.test(`on the ${engine} engine`, { skip }, async (t) => {
    writeFileSync(config, '');
    await daemon.restart({ ENGINE: engine });
    const socket = await daemon.connect();
    for (const name of ['first.example', 'second.example']) {
      await writeOwnCertificate(name);
      await reload(`TLS_CERT=${certFile}\nTLS_KEY=${keyFile}\n`);
      t.equal((await servedCertificate()).subject, `CN=${name}`, "SIGHUP serves the operator's certificate");
    }
    t.ok(await socket.call('rpc/query'), 'open sockets go on');
    t.equal((await daemon.cli(['jobs'])).exitCode, 0, 'and local commands follow the new pin');

    t.match(await daemon.cli(['serve'], { settings: { STATE_DIR: otherState } }), {
      exitCode: 1,
      stderr: new RegExp(
        `^deckhand: Cannot listen on 127.0.0.1:${daemon.port} \\(PORT\\): another program has that port$`,
      ),
    });
  });
}

t.test('it outlives the reader of its log', async (t) => {
  daemon.process.stdout.destroy();
  for (let login = 0; login < 3; login++) await daemon.connect();
  t.equal(await daemon.stop(), 0);
});
