import { quote } from '../../common/phrase.js';
import { suggest } from '../../common/suggest.js';
import { type Command, type Flag, UsageError } from '../command.js';
import { CONNECTION_FLAGS, withClient } from '../connection.js';
import { type Action, prepareAction } from '../preserver/actions.js';
import { SELECTION_FLAGS } from '../preserver/arguments.js';
import {
  removeSchedule,
  setSchedule,
  setScrub,
  showOverview,
  showPrunePlan,
} from '../preserver/schedules.js';
import { listSnapshots, removeSnapshot, revertToSnapshot, takeSnapshot } from '../preserver/snapshots.js';

const FLAGS: Readonly<Record<string, Flag>> = {
  recursive: { short: 'r', help: 'Also the datasets below, as a new schedule does anyway' },
  comment: { value: 'TEXT', help: 'For take' },
  force: { help: 'For revert: destroy the newer snapshots' },
  keep: { value: 'RULES', help: 'A count, or counts such as hourly=24,daily=14,monthly=12' },
  ...SELECTION_FLAGS,
};

const ACTIONS = new Map<string, Action>([
  ['overview', { words: [], prepare: showOverview }],
  ['list', { words: ['dataset'], flags: ['recursive'], prepare: listSnapshots }],
  ['take', { words: ['dataset'], flags: ['recursive', 'comment'], prepare: takeSnapshot }],
  ['remove', { words: ['snapshot'], flags: ['recursive'], prepare: removeSnapshot }],
  ['revert', { words: ['snapshot'], flags: ['force'], prepare: revertToSnapshot }],
  [
    'schedule',
    {
      words: ['dataset', 'frequency'],
      flags: ['keep', 'recursive', ...Object.keys(SELECTION_FLAGS)],
      prepare: setSchedule,
    },
  ],
  ['unschedule', { words: ['dataset'], prepare: removeSchedule }],
  ['plan', { words: ['dataset'], flags: ['keep'], prepare: showPrunePlan }],
  ['scrub', { words: ['pool', 'frequency'], prepare: setScrub }],
]);

export const command: Command = {
  summary: 'List, take, revert to and schedule ZFS snapshots',
  usage: [
    'snapshots [overview]  Schedules and replication, with the age of their newest snapshots',
    'snapshots list <dataset>  Its snapshots, oldest first',
    'snapshots take <dataset>[@name]  One that no schedule prunes',
    'snapshots remove <dataset@name>',
    'snapshots revert <dataset@name>  Discard every change since',
    "snapshots schedule <dataset> <frequency>  Add or change its schedule: hourly, daily@18, '0 6 * * *', none",
    'snapshots unschedule <dataset>  Delete the schedule; its snapshots stay',
    'snapshots plan <dataset>  What pruning would keep and destroy, also under another --keep',
    'snapshots scrub <pool> <frequency>  Schedule scrubs: monthly@01@03, none',
  ],
  flags: { ...FLAGS, ...CONNECTION_FLAGS },
  run(invocation) {
    const [name = 'overview', ...words] = invocation.args;
    const action = ACTIONS.get(name);
    if (action === undefined)
      throw new UsageError(`snapshots has no action ${quote(name)}${suggest(name, [...ACTIONS.keys()])}`);
    return withClient(invocation, prepareAction(invocation, FLAGS, action, [name, ...words]));
  },
};
