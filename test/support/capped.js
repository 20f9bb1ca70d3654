import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { TestDaemon } from './daemon.js';
import { DEADLINE_MS } from './wait.js';

const HEAP_MIB = 256;
/** Buffers, TLS and the program itself are outside the heap. */
const RESIDENT_MIB = 512;

/** Without /proc, only the present size is known. */
function peakResidentMib(pid) {
  const status = `/proc/${pid}/status`;
  const kib = existsSync(status)
    ? /^VmHWM:\s*(\d+)/m.exec(readFileSync(status, 'utf8'))[1]
    : execFileSync('ps', ['-o', 'rss=', '-p', String(pid)], { encoding: 'utf8' });
  return Math.ceil(Number(kib) / 1024);
}

/** A daemon that dies if its heap passes the cap. HTTP requests have the deadline that socket requests have. */
export class CappedDaemon extends TestDaemon {
  constructor({ heapMib = HEAP_MIB, residentMib = RESIDENT_MIB, env, ...options } = {}) {
    const nodeOptions = `${env?.NODE_OPTIONS ?? ''} --max-old-space-size=${heapMib}`.trim();
    super({ ...options, env: { ...env, NODE_OPTIONS: nodeOptions } });
    this.residentMib = residentMib;
  }

  http(method, path, options) {
    return super.http(method, path, { signal: AbortSignal.timeout(DEADLINE_MS), ...options });
  }

  /** Asserts that it still answers, and has stayed under the cap since its last start. Call it last. */
  async checkSurvived(t) {
    t.equal((await this.http('GET', '/api/users/')).status, 200, 'the daemon still serves');
    const peak = peakResidentMib(this.pid);
    t.ok(peak <= this.residentMib, `its memory peaked at ${peak} MiB of ${this.residentMib}`);
  }
}

/** As `startDaemon`, with the further options `heapMib` and `residentMib`. */
export function startCappedDaemon(t, options) {
  const daemon = new CappedDaemon(options);
  t.teardown(() => daemon.destroy());
  return daemon.start();
}
