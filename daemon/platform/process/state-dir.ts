import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, readdirSync, renameSync, statSync, unlinkSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { errorCode, errorMessage, SetupError } from '../../common/errors.js';
import { socketPath } from '../../common/socket-path.js';
import { isUnwritable } from '../../common/unwritable.js';

/** Two that start at the same moment both see the other, back off for a random while, and try again. */
const ATTEMPTS = 4;

export class StateDirBusy extends SetupError {}

export interface StateDirLock {
  release(): void;
}

export function removeIfWritable(path: string): void {
  try {
    unlinkSync(path);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT' && !isUnwritable(error)) throw error;
  }
}

function busy(stateDir: string, holder: string): StateDirBusy {
  return new StateDirBusy(
    `Another deckhand (pid ${parseInt(holder, 10)}) is using the state directory ${stateDir}`,
  );
}

/** Under root, PostgreSQL's account has to pass through them, whatever the umask. */
function makeParents(folder: string): void {
  if (existsSync(folder)) return;
  makeParents(dirname(folder));
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  if (process.getuid?.() === 0) chmodSync(folder, 0o755);
}

function prepare(stateDir: string, lockDir: string): void {
  try {
    makeParents(dirname(stateDir));
    mkdirSync(lockDir, { recursive: true, mode: 0o700 });
  } catch (cause) {
    throw new SetupError(`Cannot use the state directory ${stateDir}: ${errorMessage(cause)}`, { cause });
  }
  checkOwner(stateDir);
}

/** Whoever can write there can run jobs as the daemon. */
export function checkOwner(stateDir: string): void {
  const { uid, mode } = statSync(stateDir);
  if (uid !== process.getuid?.() || (mode & 0o002) !== 0) {
    throw new SetupError(
      `The state directory ${stateDir} must belong to the daemon's user, and not be writable by all`,
    );
  }
}

async function isHeld(lockDir: string, name: string): Promise<boolean> {
  const connection = connect(socketPath(lockDir, name));
  try {
    await once(connection, 'connect');
    return true;
  } catch (error) {
    if (errorCode(error) === 'EAGAIN') return true;
    removeIfWritable(join(lockDir, name));
    return false;
  } finally {
    connection.destroy();
  }
}

async function findHolder(lockDir: string, ownName?: string): Promise<string | undefined> {
  for (const name of readdirSync(lockDir)) {
    if (name !== ownName && !name.startsWith('.') && (await isHeld(lockDir, name))) return name;
  }
  return undefined;
}

async function claim(lockDir: string, name: string): Promise<StateDirLock> {
  const server = createServer((connection) => connection.destroy()).unref();
  // A socket exists before it listens, and must not be taken for a dead one in between.
  await once(server.listen(socketPath(lockDir, `.${name}`)), 'listening');
  renameSync(join(lockDir, `.${name}`), join(lockDir, name));
  return {
    release() {
      removeIfWritable(join(lockDir, name));
      server.close();
    },
  };
}

/** Whether a daemon, or a command that acts for one, holds the state directory. */
export async function isStateDirInUse(stateDir: string): Promise<boolean> {
  const lockDir = join(stateDir, 'lock');
  return existsSync(lockDir) && (await findHolder(lockDir)) !== undefined;
}

/**
 * Creates the state directory and makes this process its only user. The lock is a listening unix socket,
 * which the kernel closes however we die, so no stale pid can ever block a start.
 */
export async function lockStateDir(stateDir: string): Promise<StateDirLock> {
  const lockDir = join(stateDir, 'lock');
  prepare(stateDir, lockDir);
  for (let attempt = 1; ; attempt++) {
    const name = `${process.pid}-${randomBytes(2).toString('hex')}`;
    const lock = await claim(lockDir, name);
    const holder = await findHolder(lockDir, name);
    if (holder === undefined) return lock;
    lock.release();
    if (attempt === ATTEMPTS) throw busy(stateDir, holder);
    await delay(Math.random() * 50);
  }
}

/**
 * The daemon's lock. On a disk that takes no new file it goes without, provided that nobody else holds it;
 * `hold` then tries again, and rejects until it can.
 */
export async function lockWhenWritable(stateDir: string): Promise<StateDirLock & { hold(): Promise<void> }> {
  let lock: StateDirLock | undefined;
  const hold = async (): Promise<void> => void (lock ??= await lockStateDir(stateDir));
  await hold().catch(async (error: unknown) => {
    if (!isUnwritable(error)) throw error;
    const holder = await findHolder(join(stateDir, 'lock'));
    if (holder !== undefined) throw busy(stateDir, holder);
  });
  return { hold, release: () => lock?.release() };
}
