import { execFileSync } from 'node:child_process';

/** Every process that is not a zombie, as `{ pid, parent, command }`. */
export function listProcesses() {
  const columns = ['pid=', 'ppid=', 'stat=', 'args='].flatMap((column) => ['-o', column]);
  return execFileSync('ps', ['-Aww', ...columns], { encoding: 'utf8', maxBuffer: 2 ** 26 })
    .split('\n')
    .map((line) => /^\s*(\d+)\s+(\d+)\s+[^Z\s]\S*\s+(.*)$/.exec(line))
    .filter(Boolean)
    .map(([, pid, parent, command]) => ({ pid: Number(pid), parent: Number(parent), command }));
}

export function isAlive(pid) {
  return listProcesses().some((entry) => entry.pid === pid);
}

/** `pids` and all that descend from them. */
export function withDescendants(pids, processes = listProcesses()) {
  const children = processes.filter(({ parent }) => pids.includes(parent)).map(({ pid }) => pid);
  return children.length === 0 ? pids : [...pids, ...withDescendants(children, processes)];
}

/** Signals a process that may have ended already. */
export function signal(pid, name) {
  try {
    process.kill(pid, name);
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
}
