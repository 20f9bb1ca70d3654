import { Refusal, type RefusalKind } from '../../../common/errors.js';
import { type Phrase, phrase } from '../../../common/phrase.js';
import type { Endpoint } from './keys.js';
import type { Host } from './directory.js';
import type { Rejection } from './frames.js';

/** Why a request certainly did not run. */
export type NotDone = Exclude<Host['endpoint'], Endpoint> | Rejection | 'silent' | 'database';
/** Why no answer came to a request that may have run. */
export type Unanswered = 'silent' | 'stopping' | 'database';

type Named = Pick<Host, 'id' | 'name'>;

const KINDS: Partial<Record<NotDone, RefusalKind>> = { busy: 'tooMany', database: 'unavailable' };

function describe(reason: NotDone, name: string): Phrase {
  switch (reason) {
    case 'no daemon':
      return phrase`${name} runs no daemon`;
    case 'offline':
      return phrase`The host ${name} is offline`;
    case 'stopped':
    case 'stopping':
      return phrase`The daemon of the host ${name} has stopped`;
    case 'older build':
      return phrase`The host ${name} runs an older Deckhand, which takes no requests from other hosts until it is upgraded`;
    case 'busy':
      return phrase`Too many requests between hosts are open to take one for ${name}`;
    case 'database':
      return phrase`The way to the host ${name} through the database broke`;
    case 'late':
    case 'silent':
      return phrase`The host ${name} does not answer`;
  }
}

export function notDone({ id, name }: Named, reason: NotDone): Refusal {
  return new Refusal(
    KINDS[reason] ?? 'failedDependency',
    phrase`${describe(reason, name)}. Nothing was done`,
    {
      extra: { machine_id: id, outcome: 'not_done' },
    },
  );
}

/** Never a 503, which invites a client to send the request again. */
export function outcomeUnknown({ id, name }: Named, reason: Unanswered): Refusal {
  return new Refusal(
    'failedDependency',
    phrase`${describe(reason, name)}. It may or may not have carried out the request: look before you repeat it`,
    { extra: { machine_id: id, outcome: 'unknown' } },
  );
}
