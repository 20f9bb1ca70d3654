// A real PostgreSQL server on a loopback port, with a password, as an operator would give in DATABASE_URL.
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { clusterSocket, prepareCluster } from '../../dist/platform/store/cluster/layout.js';
import { findPostmaster } from '../../dist/platform/store/cluster/postmaster.js';
import { connect } from '../../dist/platform/store/connect.js';
import { scratchFolder } from './folders.js';
import { freePort } from './ports.js';
import { until } from './wait.js';

/** `parameters` are settings of the server. */
export async function startPostgresServer(t, { parameters = {} } = {}) {
  const folder = scratchFolder();
  const { dataDir, dataPath, binDir, account } = await prepareCluster(folder, '');
  writeFileSync(
    join(dataDir, 'pg_hba.conf'),
    'local all all trust\nhost all all 127.0.0.1/32 scram-sha-256\n',
  );
  const [port, password] = [await freePort(), randomUUID()];
  const args = ['-D', dataPath, '-h', '127.0.0.1', '-p', String(port), '-k', dataPath];
  for (const [name, value] of Object.entries(parameters)) args.push('-c', `${name}=${value}`);
  let child, exited;

  const server = {
    get pid() {
      return child.pid;
    },

    connectAsSuperuser: () => connect({ path: clusterSocket(folder).replace(/5432$/, port) }),

    async start() {
      child = spawn(join(binDir, 'postgres'), args, { ...account, cwd: dataDir, stdio: 'ignore' });
      exited = once(child, 'exit');
      await until(async () => (await findPostmaster(dataDir))?.isReady, 'PostgreSQL to start');
    },

    /** SIGINT is an orderly shutdown. SIGQUIT is as good as a crash: the next start replays the WAL. */
    async stop(signal = 'SIGINT') {
      child.kill(signal);
      await exited;
    },

    /** Makes a database whose owner is no superuser, and resolves to its URL. */
    async createDatabase(name) {
      const sql = server.connectAsSuperuser();
      await sql.unsafe(`create role ${name} login password '${password}'`);
      await sql.unsafe(`create database ${name} owner ${name}`);
      await sql.end();
      return `postgres://${name}:${password}@127.0.0.1:${port}/${name}`;
    },
  };
  t.teardown(() => server.stop('SIGQUIT'));
  await server.start();
  return server;
}
