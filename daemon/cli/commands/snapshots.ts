import type { Command, Flag } from '../command.js';
import { connected, CONNECTION_FLAGS } from '../connection.js';
import { SELECTION_FLAGS } from '../preserver/arguments.js';
import {
  removeSchedule,
  setSchedule,
  setScrub,
  showOverview,
  showPrunePlan,
} from '../preserver/schedules.js';
import { listSnapshots, removeSnapshot, revertToSnapshot, takeSnapshot } from '../preserver/snapshots.js';

const recursive: Flag = { short: 'r', help: 'Also the datasets below' };
const keep: Flag = {
  value: 'RULES',
  list: true,
  help: 'A count, or counts such as hourly=24,daily=14,monthly=12',
};

export const command: Command = {
  summary: 'List, take, revert to and schedule ZFS snapshots',
  flags: CONNECTION_FLAGS,
  bare: 'overview',
  subcommands: {
    overview: {
      summary: 'Show schedules and replication, with the age of their newest snapshots',
      run: connected(showOverview),
    },
    list: {
      summary: "List a dataset's snapshots, oldest first",
      details: 'Without a dataset, it shows the overview.',
      args: '[dataset]',
      flags: {
        recursive,
        limit: { value: 'COUNT', help: 'Only so many of the newest, up to the default of 200000' },
        before: { value: 'DATASET@NAME', help: 'Only those that are older than this one' },
      },
      run: connected((invocation, dataset?: string) =>
        dataset === undefined ? showOverview(invocation) : listSnapshots(invocation, dataset),
      ),
    },
    take: {
      summary: 'Take a snapshot that no schedule prunes',
      details: 'To name it, give dataset@name.',
      args: '<dataset>',
      flags: { recursive, comment: { value: 'TEXT', help: 'Shown beside it in lists' } },
      run: connected(takeSnapshot),
    },
    remove: {
      summary: 'Destroy a snapshot',
      args: '<dataset@name>',
      flags: { recursive },
      run: connected(removeSnapshot),
    },
    revert: {
      summary: 'Discard every change since a snapshot',
      args: '<dataset@name>',
      flags: { force: { help: 'Destroy the newer snapshots' } },
      run: connected(revertToSnapshot),
    },
    schedule: {
      summary: "Add or change a dataset's schedule",
      details: "The frequency is such as hourly, daily@18 or '0 6 * * *', or none to pause it.",
      args: '<dataset> <frequency>',
      flags: {
        keep,
        recursive: { ...recursive, help: 'Also the datasets below, as a new schedule does anyway' },
        ...SELECTION_FLAGS,
        before: { value: 'COMMAND', help: "Runs as a job before each snapshot; '' removes it" },
        after: { value: 'COMMAND', help: 'Runs after it, whatever became of both' },
        timeout: { value: 'SECONDS', help: 'For each of the two commands (300)' },
        'if-before-fails': {
          value: 'ACTION',
          choices: ['skip', 'take'],
          help: 'Skip the snapshot, as is the default, or take it',
        },
        'if-unchanged': {
          value: 'ACTION',
          choices: ['take', 'skip'],
          help: 'When nothing was written: take one, as is the default, or skip',
        },
      },
      run: connected(setSchedule),
    },
    unschedule: {
      summary: 'Delete the schedule; its snapshots stay',
      args: '<dataset>',
      run: connected(removeSchedule),
    },
    plan: {
      summary: 'Show what pruning would keep and destroy, also under another --keep',
      args: '<dataset>',
      flags: { keep },
      run: connected(showPrunePlan),
    },
    scrub: {
      summary: "Schedule a pool's scrubs",
      details: 'The frequency is such as monthly@01@03, or none to pause it.',
      args: '<pool> <frequency>',
      run: connected(setScrub),
    },
  },
};
