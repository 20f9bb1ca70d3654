import type { Fragment, ISql } from 'postgres';
import type { PhraseValue } from '../../../common/phrase.js';

export const ACTIVITY_KINDS = ['change', 'login', 'alert', 'job', 'snapshot'] as const;

export type ActivityKind = (typeof ACTIVITY_KINDS)[number];

/** What an entry of the timeline says. */
export interface Description {
  readonly text: PhraseValue;
  readonly detail?: PhraseValue;
  /** The address and key of a change or a login. */
  readonly origin?: string;
  readonly jobId?: number;
}

/** One table, or a part of one, in the timeline. The columns are those of `rows`. */
export interface Source<Row = never> {
  readonly kind: ActivityKind;
  /**
   * A query without order or limit, with the columns `id`, `at`, `machine_id`, `username` and `is_problem`.
   * An index must give it in the order of (`at`, `id`).
   */
  rows(sql: ISql): Fragment;
  /** The columns that a search looks at. */
  searched(sql: ISql): Fragment;
  /** Rows that the timeline leaves out although the index has them. */
  skipped?(sql: ISql): Fragment;
  describe(row: Row): Description;
}
