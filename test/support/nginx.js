import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram } from '../../dist/platform/host/programs.js';
import { scratchFolder } from './folders.js';
import { httpRequest } from './http.js';
import { freePort } from './ports.js';
import { until } from './wait.js';

const nginx = findProgram('nginx');
export const withoutNginx = nginx === undefined && 'nginx is not installed';

/** The `location` that the manual gives, so that the manual is what is tested. */
function locationFor(daemon) {
  const manual = readFileSync(join(import.meta.dirname, '../../docs/security.md'), 'utf8');
  return /```nginx\n(.*?)```/s.exec(manual)[1].replace('https://127.0.0.1:12150', daemon.url);
}

/** An nginx of the test's own in front of a daemon. With a `uid`, it runs as that account. Resolves to its URL. */
export async function startNginx(t, daemon, { uid } = {}) {
  const [folder, port] = [scratchFolder(), await freePort()];
  for (const name of ['cert.pem', 'key.pem'])
    writeFileSync(join(folder, name), readFileSync(join(daemon.stateDir, 'tls', name)), { mode: 0o644 });
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${folder};`,
  );
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; master_process off; pid nginx.pid; events {}
    http {
      access_log off; ${temporary.join(' ')}
      server {
        listen 127.0.0.1:${port} ssl; ssl_certificate cert.pem; ssl_certificate_key key.pem;
        ${locationFor(daemon)}
      }
    }`,
  );
  if (uid !== undefined) chownSync(folder, uid, 0);
  const server = spawn(nginx, ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr'], {
    uid,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const exited = once(server, 'exit');
  t.teardown(() => (server.kill(), exited));
  const url = `https://127.0.0.1:${port}`;
  await until(() => server.exitCode !== null || httpRequest(`${url}/healthz`).catch(() => false), 'nginx');
  return url;
}
