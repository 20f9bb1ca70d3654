import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { findProgram } from '../../../dist/platform/host/programs.js';
import { startDaemon } from '../../support/daemon.js';
import { scratchFolder } from '../../support/folders.js';
import { jobClient } from '../../support/jobs.js';
import { freePort } from '../../support/ports.js';
import { startPostgresServer } from '../../support/postgres-server.js';
import { until } from '../../support/wait.js';

const PGBOUNCER = findProgram('pgbouncer');

/** In session mode, and otherwise as it comes. Resolves to the URL that leads through it. */
async function startPooler(t, direct) {
  const [url, folder, port] = [new URL(direct), scratchFolder(), await freePort()];
  const [config, users] = ['pgbouncer.ini', 'users'].map((name) => join(folder, name));
  writeFileSync(users, `"${url.username}" "${url.password}"\n`, { mode: 0o644 });
  const lines = [
    ...['[databases]', `* = host=127.0.0.1 port=${url.port}`],
    ...['[pgbouncer]', 'listen_addr = 127.0.0.1', `listen_port = ${port}`, 'unix_socket_dir ='],
    ...['pool_mode = session', 'auth_type = scram-sha-256', `auth_file = ${users}`],
  ];
  writeFileSync(config, `${lines.join('\n')}\n`, { mode: 0o644 });
  const pooler = spawn(PGBOUNCER, [...(process.getuid() === 0 ? ['-u', 'nobody'] : []), config]);
  const exited = once(pooler, 'exit');
  t.teardown(() => (pooler.kill('SIGKILL'), exited));
  let output = '';
  pooler.stderr.on('data', (text) => (output += text));
  await until(() => output.includes('process up'), 'PgBouncer to start');
  url.port = port;
  return url.href;
}

t.test('a daemon behind PgBouncer', { skip: !PGBOUNCER && 'needs pgbouncer' }, async (t) => {
  const server = await startPostgresServer(t);
  const DATABASE_URL = await startPooler(t, await server.createDatabase('pooled'));
  const daemon = await startDaemon(t, { settings: { DATABASE_URL } });
  t.match(await (await jobClient(daemon)).run(['true']), { outcome: 'succeeded' });
  t.equal((await daemon.http('POST', '/api/backups/')).status, 201);
  t.match(await daemon.cli(['serve', '--check']), { exitCode: 0, stderr: /^$/ });

  const read = () =>
    daemon.sql`select current_setting('jit') as jit, current_setting('idle_in_transaction_session_timeout') as idle, pg_sleep(0.1)`;
  for (const [row] of await Promise.all([read(), read(), read()])) t.match(row, { jit: 'off', idle: '1min' });

  t.match(await daemon.cli(['restore', '--latest']), { exitCode: 1, stderr: 'is not empty' });
  const settings = { DATABASE_URL: await server.createDatabase('empty') };
  t.match(await daemon.cli(['restore', '--latest'], { settings }), { exitCode: 0 });
  await daemon.restart(settings);
  t.match((await daemon.http('GET', '/api/jobs/')).text, 'succeeded', 'its backup serves for another server');
});
