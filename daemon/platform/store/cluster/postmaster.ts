import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { connect } from 'node:net';
import { uptime } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { errorCode } from '../../../common/errors.js';
import { readTextIfPresent } from '../../../common/files.js';
import {
  folderId,
  isSameProcess,
  type LiveProcess,
  type ProcessIdentity,
  readProcess,
  workingFolderId,
} from '../../host/process-identity.js';
import { socketOf } from './layout.js';

/** Elsewhere each look runs ps. */
export const POLL_MS = process.platform === 'linux' ? 10 : 50;
/** PostgreSQL's fast shutdown, then its immediate one, in which it kills its children after 5 s. */
const SHUTDOWNS = [
  { signal: 'SIGINT', timeoutMs: 15_000 },
  { signal: 'SIGQUIT', timeoutMs: 7000 },
] as const;

export interface Postmaster extends ProcessIdentity {
  readonly isReady: boolean;
}

interface PidFile {
  readonly pid: number;
  readonly dataPath: string;
  /** Seconds since 1970. */
  readonly startedAt: number;
  /** Empty until the server has opened its socket. */
  readonly status: string;
}

function readPidFile(dataDir: string): PidFile {
  const lines = readTextIfPresent(join(dataDir, 'postmaster.pid'))?.split('\n') ?? [];
  return {
    pid: Number(lines[0]),
    dataPath: lines[1] ?? '',
    startedAt: Number(lines[2]),
    status: lines[7]?.trim() ?? '',
  };
}

async function isListening(dataDir: string): Promise<boolean> {
  const connection = connect(socketOf(dataDir));
  try {
    await once(connection, 'connect');
    return true;
  } catch (error) {
    if (['ENOENT', 'ECONNREFUSED', 'ENOTSOCK'].includes(errorCode(error) ?? '')) return false;
    if (errorCode(error) === 'EAGAIN') return true;
    throw error;
  } finally {
    connection.destroy();
  }
}

/**
 * A postmaster works in its data directory. Where the host does not show that, the socket in the directory tells:
 * nothing listens on a stale or a copied one. The pid file's own start time serves only until there is a socket,
 * since a step of the clock falsifies it, and a second server must never start beside a live one.
 */
async function servesFolder(server: LiveProcess, file: PidFile, dataDir: string): Promise<boolean> {
  const workingFolder = workingFolderId(server.pid);
  if (workingFolder !== undefined) return workingFolder === folderId(dataDir);
  if (await isListening(dataDir)) return true;
  const recorded = { pid: file.pid, uptime: uptime() - (Date.now() / 1000 - file.startedAt) };
  const namesFolder = existsSync(file.dataPath) && folderId(file.dataPath) === folderId(dataDir);
  return file.status !== 'ready' && namesFolder && isSameProcess(server, recorded);
}

/** The live server of this very data directory, if any. `known` is one that an earlier call has found. */
export async function findPostmaster(
  dataDir: string,
  known?: ProcessIdentity,
): Promise<Postmaster | undefined> {
  const file = readPidFile(dataDir);
  const server = await readProcess(file.pid);
  if (server?.name !== 'postgres') return undefined;
  const isOurs = (known && isSameProcess(server, known)) || (await servesFolder(server, file, dataDir));
  return isOurs ? { pid: server.pid, uptime: server.uptime, isReady: file.status === 'ready' } : undefined;
}

/** Resolves to whether no server is left on the data directory. */
export async function stopPostmaster(dataDir: string): Promise<boolean> {
  let running = await findPostmaster(dataDir);
  for (const { signal, timeoutMs } of SHUTDOWNS) {
    if (running === undefined) break;
    try {
      process.kill(running.pid, signal);
      // A suspended server would not see it.
      process.kill(running.pid, 'SIGCONT');
    } catch (error) {
      if (errorCode(error) !== 'ESRCH') throw error;
    }
    const deadline = performance.now() + timeoutMs;
    while (running !== undefined && performance.now() < deadline) {
      await delay(POLL_MS);
      running = await findPostmaster(dataDir, running);
    }
  }
  return running === undefined;
}
