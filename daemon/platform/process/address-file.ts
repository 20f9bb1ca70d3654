import { join } from 'node:path';
import type { Logger } from 'pino';
import { errorMessage } from '../../common/errors.js';
import { readTextIfPresent, writeFileAtomically } from '../../common/files.js';
import { removeIfWritable } from './state-dir.js';

const RETRY_MS = 2000;

/** How a command on the same host finds the running daemon. */
export interface DaemonAddress {
  readonly pid: number;
  /** The main port first. */
  readonly urls: readonly string[];
  readonly pin: string;
}

export function addressFile(stateDir: string): string {
  return join(stateDir, 'daemon.json');
}

export function writeAddress(stateDir: string, address: DaemonAddress): void {
  writeFileAtomically(addressFile(stateDir), `${JSON.stringify(address)}\n`);
}

export function readAddress(stateDir: string): DaemonAddress | undefined {
  const text = readTextIfPresent(addressFile(stateDir));
  return text === undefined ? undefined : (JSON.parse(text) as DaemonAddress);
}

/** Keeps the address file current. A full or read-only disk delays it, and stops nothing else. */
export class PublishedAddress {
  readonly #stateDir: string;
  readonly #log: Logger;
  #retry: NodeJS.Timeout | undefined;

  constructor(stateDir: string, log: Logger) {
    this.#stateDir = stateDir;
    this.#log = log;
  }

  publish(address: DaemonAddress): void {
    clearTimeout(this.#retry);
    try {
      writeAddress(this.#stateDir, address);
      this.#retry = undefined;
    } catch (error) {
      if (this.#retry === undefined)
        this.#log.warn(`Commands may not find this daemon: ${errorMessage(error)}`);
      this.#retry = setTimeout(() => this.publish(address), RETRY_MS).unref();
    }
  }

  withdraw(): void {
    clearTimeout(this.#retry);
    removeIfWritable(addressFile(this.#stateDir));
  }
}
