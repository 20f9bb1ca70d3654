import type { Command, Flag } from '../command.js';
import { CONNECTION_FLAGS, withClient } from '../connection.js';
import { type Action, prepareAction } from '../preserver/actions.js';
import { SELECTION_FLAGS } from '../preserver/arguments.js';
import {
  addReplication,
  changeReplication,
  listReplications,
  removeReplication,
  showPublicKey,
} from '../preserver/replications.js';
import { runReplication } from '../preserver/transfer.js';

const RUN_FLAGS: Readonly<Record<string, Flag>> = {
  detach: { short: 'd', help: 'Start the run, and do not wait for it' },
  repair: { value: 'HOW', help: 'For a task that a conflict has stopped: roll_back or set_aside' },
};

const TASK_FLAGS: Readonly<Record<string, Flag>> = {
  frequency: {
    value: 'WHEN',
    help: 'sync (after each snapshot; the default), daily@02, cron, manual or none',
  },
  keep: { value: 'RULES', help: 'On the target: all (the default), source, or counts such as daily=30' },
  limit: { value: 'RATE', help: 'Bytes a second, such as 10M, or none' },
  recursive: { short: 'r', help: 'Also the datasets below (the default)' },
  ...SELECTION_FLAGS,
  'ssh-port': { value: 'PORT', help: '22 unless given' },
  fingerprint: { value: 'SHA256:…', help: "The target's host key; without it, the first one seen is pinned" },
  password: { help: "Ask for the account's password, to install the daemon's key with it" },
};

const FLAGS = { ...RUN_FLAGS, ...TASK_FLAGS };

const RUN: Action = { words: ['task'], flags: Object.keys(RUN_FLAGS), prepare: runReplication };

const ACTIONS = new Map<string, Action>([
  ['list', { words: [], prepare: listReplications }],
  ['add', { words: ['dataset', 'target'], flags: Object.keys(TASK_FLAGS), prepare: addReplication }],
  ['change', { words: ['task'], flags: Object.keys(TASK_FLAGS), prepare: changeReplication }],
  ['remove', { words: ['task'], prepare: removeReplication }],
  ['key', { words: [], prepare: showPublicKey }],
]);

export const command: Command = {
  summary: 'Copy snapshots to another pool or host, with a progress bar',
  usage: [
    'replicate  List the tasks',
    'replicate <task>  Run one, by its id or dataset; exits with 3 if only the pruning failed',
    'replicate add <dataset> <target>  The target is pool/dataset or user@host:pool/dataset',
    'replicate change <task>  Set what the flags name',
    'replicate remove <task>  The copy stays',
    "replicate key  The line for the target's authorized_keys",
  ],
  flags: { ...FLAGS, ...CONNECTION_FLAGS },
  run(invocation) {
    const [name = 'list', ...words] = invocation.args;
    const action = ACTIONS.get(name);
    const call = action ? [name, ...words] : ['replicate', name, ...words];
    return withClient(invocation, prepareAction(invocation, FLAGS, action ?? RUN, call));
  },
};
