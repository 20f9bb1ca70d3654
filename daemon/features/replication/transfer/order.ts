import { readFile, rename, writeFile } from 'node:fs/promises';
import { errorCode } from '../../../common/errors.js';
import { SshConnection } from '../../../platform/host/ssh/connection.js';
import { localHost, type ZfsHost } from '../../../platform/host/zfs/host.js';
import type { Obstacle, Outcome, Progress, ReplicationDefinition, Run } from '../../snapshots/types.js';

/** All that the transfer process knows. It and the daemon talk through files, so either can outlive the other. */
export interface Order {
  readonly startedAt: number;
  readonly tag: string;
  readonly definition: ReplicationDefinition & { readonly recursive: boolean };
  readonly repair: Run['repair'];
  readonly timeZone: string;
  readonly sshFolder: string;
}

/** What the transfer process has to say so far. */
export interface Report {
  readonly startedAt: number;
  readonly progress?: Progress;
  readonly outcome?: Outcome;
}

export class Obstructed extends Error {
  override readonly name = 'Obstructed';

  constructor(
    message: string,
    readonly obstacle: Obstacle,
  ) {
    super(message);
  }
}

export function reportPath(orderPath: string): string {
  return `${orderPath}.report`;
}

/** A reader sees the old file or the new one, never a part. */
export async function writeJson(path: string, value: Order | Report): Promise<void> {
  await writeFile(`${path}.new`, JSON.stringify(value), { mode: 0o600 });
  await rename(`${path}.new`, path);
}

/** Undefined for a file that is missing, or that a power cut left empty. */
export async function readJson<Value extends Order | Report>(path: string): Promise<Value | undefined> {
  try {
    return JSON.parse(await readFile(path, 'utf8')) as Value;
  } catch (error) {
    if (error instanceof SyntaxError || errorCode(error) === 'ENOENT') return undefined;
    throw error;
  }
}

export async function reachTarget(
  { ssh }: ReplicationDefinition,
  sshFolder: string,
  shareAs?: string,
): Promise<ZfsHost> {
  return ssh === null ? localHost : SshConnection.open(sshFolder, ssh, shareAs);
}
