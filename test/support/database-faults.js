// Ways to break a daemon's private PostgreSQL. Each returns the function that undoes it.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { signal, withDescendants } from './processes.js';

/** The postmaster comes first, so that it forks no process that is missed. */
function stopAll({ postgresPid }) {
  if (!postgresPid) return [];
  signal(postgresPid, 'SIGSTOP');
  const pids = withDescendants([postgresPid]);
  for (const pid of pids) signal(pid, 'SIGSTOP');
  return pids;
}

export function hangDatabase(daemon) {
  const pids = stopAll(daemon);
  return () => pids.forEach((pid) => signal(pid, 'SIGCONT'));
}

/** Kills it, and overwrites the control file without which it does not start. */
export function damageDatabase(daemon) {
  const [path, pids] = [join(daemon.stateDir, 'postgres/global/pg_control'), stopAll(daemon)];
  const whole = readFileSync(path);
  writeFileSync(path, Buffer.from(whole).fill(0xff, 16, 200), { flag: 'r+' });
  for (const pid of pids) signal(pid, 'SIGKILL');
  return () => writeFileSync(path, whole, { flag: 'r+' });
}
