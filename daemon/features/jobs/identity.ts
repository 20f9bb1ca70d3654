import { randomUUID } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { readTextIfPresent, writeFileAtomically } from '../../common/files.js';
import { runProgram } from '../../platform/host/run.js';

/** Where and when this daemon runs its jobs. */
export class Identity {
  readonly machineId: number;
  /** The folder of the runner's records and the logs. */
  readonly spool: string;
  /** Every name of this boot, the best first. There is none if the host does not say. */
  readonly #bootIds: readonly string[];
  #spoolId?: string;

  constructor(machineId: number, spool: string, bootIds: readonly string[]) {
    this.machineId = machineId;
    this.spool = spool;
    this.#bootIds = bootIds;
    // Seeing a reboot where there was none is the safe mistake: at worst a job is not started.
    this.bootId = bootIds[0] ?? randomUUID();
  }

  readonly bootId: string;

  get knowsBoot(): boolean {
    return this.#bootIds.length > 0;
  }

  /**
   * A job of another spool came from a backup, and may have run since that was made. Made on first use, so that
   * the daemon starts on a disk that cannot be written.
   */
  get spoolId(): string {
    return (this.#spoolId ??= readTextIfPresent(join(this.spool, 'id')) || this.#makeSpool());
  }

  isThisBoot(bootId: string | null): boolean {
    return bootId === this.bootId || (bootId !== null && this.#bootIds.includes(bootId));
  }

  #makeSpool(): string {
    const id = randomUUID();
    mkdirSync(this.spool, { recursive: true, mode: 0o700 });
    writeFileAtomically(join(this.spool, 'id'), id);
    return id;
  }
}

async function sysctl(...args: string[]): Promise<string> {
  return (await runProgram('sysctl', args)).stdout;
}

/** FreeBSD's kern.boottime moves when the clock is set, so it is only the second name, which older jobs have stored. */
export async function readBootIds(): Promise<string[]> {
  const readings =
    process.platform === 'linux'
      ? [readFile('/proc/sys/kernel/random/boot_id', 'utf8')]
      : [sysctl('-nx', 'kern.boot_id'), sysctl('-n', 'kern.boottime')];
  const texts = await Promise.all(readings.map((reading) => reading.catch(() => '')));
  return texts.map((text) => text.trim()).filter((text) => text !== '');
}
