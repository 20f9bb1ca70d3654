import { join } from 'node:path';
import { readTextIfPresent, writeFileAtomically } from '../../common/files.js';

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
