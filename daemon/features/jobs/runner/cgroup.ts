import { mkdirSync, readdirSync, readFileSync, rmdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const PREFIX = 'job-';

function attempt<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** The folder of the runner's own cgroup (version 2), without those that past jobs have left and that are empty by now. */
function findHome(): string | undefined {
  const own = /^0::(.*)$/m.exec(readFileSync('/proc/self/cgroup', 'utf8'))?.[1];
  const mount = /^\S+ \S+ \S+ \/ (\S+) .* - cgroup2 /m.exec(
    readFileSync('/proc/self/mountinfo', 'utf8'),
  )?.[1];
  if (own === undefined || mount === undefined) return undefined;
  const home = join(mount, own);
  for (const name of readdirSync(home))
    if (name.startsWith(PREFIX)) attempt(() => rmdirSync(join(home, name)));
  return home;
}

let home: string | undefined;

function moveInto(folder: string): boolean {
  return attempt(() => (writeFileSync(join(folder, 'cgroup.procs'), '0', { flag: 'r+' }), true)) ?? false;
}

/** A job's own cgroup on Linux, which holds its processes however they detach. */
export class Cgroup {
  readonly #home: string;
  readonly #folder: string;
  #holdsAll = true;

  private constructor(parent: string, key: string) {
    this.#home = parent;
    this.#folder = join(parent, PREFIX + key);
    mkdirSync(this.#folder, { recursive: true });
  }

  /** Undefined where the runner may not make one. */
  static open(key: string): Cgroup | undefined {
    const parent = (home ??= attempt(findHome));
    return parent === undefined ? undefined : attempt(() => new Cgroup(parent, key));
  }

  /** The runner steps in for the fork, since a child that is moved afterwards may have forked already. */
  within<Result>(spawn: () => Result): Result {
    if (!moveInto(this.#folder)) this.#holdsAll = false;
    try {
      return spawn();
    } finally {
      moveInto(this.#home);
    }
  }

  pids(): number[] {
    const text = attempt(() => readFileSync(join(this.#folder, 'cgroup.procs'), 'utf8')) ?? '';
    return (text.match(/\d+/g) ?? []).map(Number);
  }

  /** Whether nothing that the job started is left. */
  isEmpty(): boolean {
    const events = attempt(() => readFileSync(join(this.#folder, 'cgroup.events'), 'utf8')) ?? '';
    return this.#holdsAll && /^populated 0$/m.test(events);
  }

  /** It stays while a background child of the job runs. */
  remove(): void {
    attempt(() => rmdirSync(this.#folder));
  }
}
