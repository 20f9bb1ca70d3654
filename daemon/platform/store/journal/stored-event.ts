import type { Level } from '../../../common/levels.js';
import type { EventDraft, JournalEvent, ModelChange, Topic } from './types.js';

/** An event as the journal and the hub hold it: JSON text, which is parsed only for whoever asks. */
export class StoredEvent implements JournalEvent {
  seq: number | undefined;
  /** When it went out without a `seq`. Those who were subscribed then do not get it again. */
  shownAt: number | undefined;
  #data: unknown;

  constructor(
    readonly topic: Topic,
    readonly level: Level,
    readonly json: string,
    readonly modelType: string | undefined,
  ) {}

  static fromDraft({ topic, level = 'audit', data }: EventDraft): StoredEvent {
    return new StoredEvent(
      topic,
      level,
      JSON.stringify(data),
      topic === 'models' ? (data as ModelChange).type : undefined,
    );
  }

  /** Always from the text, so that a live event and its replay cannot differ. */
  get data(): unknown {
    return (this.#data ??= JSON.parse(this.json) as unknown);
  }
}
