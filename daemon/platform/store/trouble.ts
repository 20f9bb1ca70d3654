import { statfs } from 'node:fs/promises';
import { errorCode, errorMessage } from '../../common/errors.js';
import { type Phrase, phrase } from '../../common/phrase.js';
import { isDamage } from './backup/recovery/advice.js';

export type TroubleKind = 'down' | 'hung' | 'full' | 'readOnly' | 'damaged';

/** Why the database cannot be used. */
export interface Trouble {
  readonly kind: TroubleKind;
  /** Fit for anyone to read. */
  readonly summary: Phrase;
  /** The error's own words, and for damage the way out. */
  readonly reason: string;
}

/** Less than this may not hold PostgreSQL's next WAL segment. */
const MIN_FREE_BYTES = 4 * 1024 * 1024;

const SUMMARIES: Readonly<Record<TroubleKind, Phrase>> = {
  down: phrase`The database is not available`,
  hung: phrase`The database does not answer`,
  full: phrase`The database's disk is full`,
  readOnly: phrase`The database is read-only`,
  damaged: phrase`The database is damaged`,
};

/** A PostgreSQL that does not start leaves only a line of its log, so the words count as well as the code. */
function kindOf(error: unknown, reason: string): TroubleKind {
  const code = errorCode(error) ?? '';
  if (code === '53100' || /No space left|quota exceeded|ENOSPC|EDQUOT/i.test(reason)) return 'full';
  if (code === '25006' || /read-only|EROFS/i.test(reason)) return 'readOnly';
  if (isDamage(error) || /is damaged|^PostgreSQL does not start.*deckhand restore/.test(reason))
    return 'damaged';
  if (/^(CONNECTION_SILENT|CONNECT_TIMEOUT|55P03)$/.test(code)) return 'hung';
  return error instanceof Error && error.cause !== undefined ? kindOf(error.cause, '') : 'down';
}

export function describeTrouble(error: unknown, reason = errorMessage(error)): Trouble {
  const kind = kindOf(error, reason);
  // Node leaves the message empty when it has tried several addresses of one name.
  return { kind, summary: SUMMARIES[kind], reason: reason || (errorCode(error) ?? '') };
}

/** On a full disk PostgreSQL cannot even log why it fails, which must not pass for damage. */
export async function findFullDisk(folder: string): Promise<Trouble | undefined> {
  const { bavail, bsize } = await statfs(folder);
  if (bavail * bsize >= MIN_FREE_BYTES) return undefined;
  return { kind: 'full', summary: SUMMARIES.full, reason: `${folder} has ${bavail * bsize} bytes free` };
}
