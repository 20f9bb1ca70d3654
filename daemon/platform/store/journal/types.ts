import type { Level } from '../../../common/levels.js';

/** The SysAdm topics. Their events reach only the subscribers of the host where they happened. */
export const HOST_TOPICS = ['dispatcher', 'life-preserver', 'system-state'] as const;

export type HostTopic = (typeof HOST_TOPICS)[number];

/** `models` carries every stored change, of every daemon on the database. */
export type Topic = HostTopic | 'models';

export interface EventDraft {
  readonly topic: Topic;
  /** The least level that may see it; `audit` unless given. */
  readonly level?: Level;
  /** Plain JSON in the feature's own shape. Servers turn it into a wire format. */
  readonly data: unknown;
}

export interface JournalEvent extends EventDraft {
  /** Rises in commit order. Absent on live output, on progress, and on what is sent while the store is down. */
  readonly seq?: number;
  /** `data` as JSON text. Prefer it where it will do, since `data` may have to be parsed. */
  readonly json: string;
  /** The `type` of a `models` event. */
  readonly modelType?: string;
}

/** A kind of stored object that listeners of the event bus keep a copy of. */
export interface Model {
  readonly type: string;
  readonly level: Level;
}

/** The `data` of a `models` event. */
export type ModelChange =
  | { readonly event: 'object'; readonly type: string; readonly object: object; readonly new: boolean }
  | { readonly event: 'delete'; readonly type: string; readonly id: number };
