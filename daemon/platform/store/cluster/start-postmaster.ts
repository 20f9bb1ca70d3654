import { type ChildProcess, spawn } from 'node:child_process';
import { closeSync, existsSync, openSync, rmSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { readTextIfPresent } from '../../../common/files.js';
import { fitsSocketPath } from '../../../common/socket-path.js';
import { childEnvironment } from '../../host/programs.js';
import { type ClusterLayout, OWN_FOLDER, SOCKET_NAME } from './layout.js';

const MAX_LOG_BYTES = 1024 * 1024;

const SERVER_SETTINGS = {
  listen_addresses: '',
  port: 5432,
  max_connections: 30,
  shared_buffers: '16MB',
  min_wal_size: '16MB',
  max_wal_size: '128MB',
  wal_level: 'minimal',
  max_wal_senders: 0,
  max_logical_replication_workers: 0,
  jit: 'off',
  // Each round forks a worker for each database, which is most of what an idle cluster costs.
  autovacuum_naptime: '5min',
  // Statements and the details of errors quote users' data.
  log_min_error_statement: 'panic',
  log_error_verbosity: 'terse',
  log_checkpoints: 'off',
  // Unlike UTC, it needs no tzdata on the host.
  timezone: 'GMT',
};

/**
 * Starts a server that outlives us. The caller has made sure that none runs, so the lock files are stale;
 * PostgreSQL still checks by its shared memory that no backend of an earlier one is left.
 */
export function startPostmaster({
  dataDir,
  dataPath,
  binDir,
  logFile,
  account,
}: ClusterLayout): ChildProcess {
  for (const lock of ['postmaster.pid', `${SOCKET_NAME}.lock`]) rmSync(join(dataDir, lock), { force: true });
  const socketDir = fitsSocketPath(join(dataPath, SOCKET_NAME)) ? dataPath : OWN_FOLDER;
  const settings = { ...SERVER_SETTINGS, unix_socket_directories: `"${socketDir.replaceAll('"', '""')}"` };
  const args = Object.entries(settings).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
  const [folder, log] = [openSync(dataDir, 'r'), openSync(logFile, 'a', 0o600)];
  try {
    return spawn(join(binDir, 'postgres'), ['-D', dataPath, ...args], {
      ...account,
      cwd: '/',
      env: { ...childEnvironment(), LC_ALL: 'C' },
      stdio: ['ignore', log, log, folder],
      detached: true,
    });
  } finally {
    closeSync(folder);
    closeSync(log);
  }
}

export function lastComplaint({ logFile }: ClusterLayout): string {
  const lines = (readTextIfPresent(logFile) ?? '').trimEnd().split('\n').slice(-20);
  return lines.findLast((line) => /FATAL|PANIC/.test(line)) ?? lines.at(-1) ?? '';
}

export function trimLog(logFile: string): void {
  if (existsSync(logFile) && statSync(logFile).size > MAX_LOG_BYTES) truncateSync(logFile);
}
