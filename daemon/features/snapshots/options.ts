import { z } from 'zod';

export const MAX_COMMAND_SECONDS = 86_400;
export const MAX_COMMAND_LENGTH = 4096;

/** What a snapshot schedule may add to the plain snapshot. One that an earlier release stored has none of them. */
export const DEFAULT_OPTIONS = {
  before_command: null as string | null,
  after_command: null as string | null,
  command_timeout: 300,
  snapshot_if_before_fails: false,
  skip_unchanged: false,
};

export type SnapshotOptions = Readonly<typeof DEFAULT_OPTIONS>;

const command = z.string().trim().min(1).max(MAX_COMMAND_LENGTH).nullable();

export const optionFields = {
  before_command: command.describe('Runs as a job before each snapshot').default(null),
  after_command: command
    .describe('Runs after it, whatever became of the first command and the snapshot')
    .default(null),
  command_timeout: z
    .int()
    .min(1)
    .max(MAX_COMMAND_SECONDS)
    .describe('Seconds, for each command')
    .default(DEFAULT_OPTIONS.command_timeout),
  snapshot_if_before_fails: z.boolean().default(false),
  skip_unchanged: z
    .boolean()
    .describe('Takes no snapshot when nothing was written since the last')
    .default(false),
};
