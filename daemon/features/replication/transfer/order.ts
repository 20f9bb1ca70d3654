import { readFile, rename, writeFile } from 'node:fs/promises';
import { errorCode } from '../../../common/errors.js';
import type { TargetPool, TargetSpace } from '../../snapshots/replication-types.js';
import type { Outcome, Progress, ReplicationDefinition, Run } from '../../snapshots/types.js';

export interface RestoreOptions {
  /** The free name that the dataset gets once it is whole. */
  readonly to: string;
  /** The label of the newest snapshot to bring back. Null for the newest there is. */
  readonly snapshot: string | null;
  /** Whether the older snapshots come too. */
  readonly history: boolean;
  readonly mount: boolean;
}

/**
 * All that the transfer process knows. It and the daemon talk through files, so either can outlive the other.
 * An order of an earlier release has none of the optional fields.
 */
export interface Order {
  readonly startedAt: number;
  readonly tag: string;
  readonly definition: ReplicationDefinition & { readonly recursive: boolean };
  readonly repair?: Run['repair'];
  readonly timeZone: string;
  readonly sshFolder: string;
  readonly pools?: readonly TargetPool[];
  /** With one of these two, the process does that in place of replicating. */
  readonly verify?: true;
  readonly restore?: RestoreOptions;
}

/** What a run has learnt of the two ends, whatever becomes of it. */
export interface Findings {
  pool?: TargetPool;
  space?: TargetSpace;
  sourceDigest?: string;
}

/** What the transfer process has to say so far. */
export interface Report {
  readonly startedAt: number;
  readonly progress?: Progress;
  readonly findings?: Findings;
  readonly outcome?: Outcome;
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
