// Definitions and statuses are stored as they are, hence the snake_case. Times are seconds since 1970.

export const PING_PATH = '/ping';

export const CHECK_STATES = ['new', 'up', 'late', 'failed'] as const;

export interface CheckFields {
  readonly name: string;
  /** Seconds from one ping to the next. A check has this or a frequency. */
  readonly period: number | null;
  readonly frequency: string | null;
  /** How many seconds a ping may be late, and how long work may take after its `/start`. */
  readonly grace: number;
  readonly enabled: boolean;
}

export interface CheckDefinition extends CheckFields {
  /** Of the secret in the ping URL. It finds the check even if the key to the encrypted copy is lost. */
  readonly token_hash: string;
}

export interface CheckStatus {
  readonly state: (typeof CHECK_STATES)[number];
  /** The next ping is expected one period after this. */
  readonly waiting_since: number;
  /** The wait was begun anew because we were down. */
  readonly is_excused: boolean;
  /** Of a `/start` whose work has not reported its end. */
  readonly started_at: number | null;
  readonly run_id: string | null;
  readonly last_ping: number | null;
  readonly last_success: number | null;
  readonly last_duration: number | null;
  readonly last_exit_code: number | null;
  readonly last_output: string;
}

export interface Check {
  readonly id: number;
  definition: CheckDefinition;
  secrets: string | null;
  status: CheckStatus;
}

export interface Ping {
  readonly kind: 'success' | 'fail' | 'start' | 'log';
  readonly exitCode?: number;
  /** Pairs an end with its start, where runs overlap. */
  readonly runId?: string;
  readonly output: string;
}
