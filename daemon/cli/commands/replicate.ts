import { REPAIRS } from '../../features/snapshots/types.js';
import type { Command, Flag } from '../command.js';
import { connected, CONNECTION_FLAGS } from '../connection.js';
import { restoreDataset, verifyCopy } from '../replicate/recovery.js';
import { KEEP_FLAG, LIMIT_FLAG, SSH_FLAGS, TASK_FLAGS } from '../replicate/flags.js';
import * as tasks from '../replicate/tasks.js';
import { runReplication } from '../replicate/transfer.js';

const detach: Flag = { short: 'd', help: 'Start it, and do not wait for it' };

export const command: Command = {
  summary: 'Copy snapshots to or from another pool or host, verify the copy, and restore from it',
  details: 'A task is named by its id, or by its dataset if that has only one.',
  flags: CONNECTION_FLAGS,
  bare: 'list',
  implied: { name: 'run' },
  subcommands: {
    list: { summary: 'List the tasks', run: connected(tasks.listReplications) },
    show: {
      summary: "Show a task with its errors, its target's room and pools, and its last verification",
      args: '<task>',
      run: connected(tasks.showReplication),
    },
    run: {
      summary: 'Run a task, with a progress bar',
      details: 'It exits with 3 if only the pruning failed, and with 4 if a removable target is away.',
      args: '<task>',
      flags: {
        detach,
        repair: { value: 'HOW', choices: REPAIRS, help: 'For datasets in conflict: roll_back or set_aside' },
        only: { value: 'A,B', list: true, help: 'Repair only these datasets' },
      },
      run: connected(runReplication),
    },
    add: {
      summary: 'Add a task',
      details:
        'Each of the two is pool/dataset or user@host:pool/dataset. With the dataset on another host, the task pulls.',
      args: '<dataset> <target>',
      flags: TASK_FLAGS,
      run: connected(tasks.addReplication),
    },
    change: {
      summary: 'Set what the flags name',
      args: '<task>',
      flags: {
        ...TASK_FLAGS,
        'renamed-to': { value: 'DATASET', help: "The new name of the task's own dataset" },
      },
      run: connected(tasks.changeReplication),
    },
    remove: {
      summary: 'Delete a task; the copy stays',
      args: '<task>',
      run: connected(tasks.removeReplication),
    },
    plan: {
      summary: 'Show what the next run would prune on the copy, also under another --keep',
      args: '<task>',
      flags: KEEP_FLAG,
      run: connected(tasks.showCopyPlan),
    },
    adopt: {
      summary: "Let the copy's retention prune other tools' snapshots too",
      details:
        "A pattern is for the name after the @, such as 'autosnap_*'. Without --yes, it only shows the effect.",
      args: '<task> <pattern...>',
      flags: { yes: { help: 'Adopt them' }, undo: { help: 'Give these patterns up again' } },
      run: connected(tasks.adoptOnCopy),
    },
    release: {
      summary: "Lift a task's holds until its next run, so that zfs destroy and zfs rollback work",
      details: 'The dataset may be one of the source or of the copy.',
      args: '<task> [dataset]',
      flags: { pool: { value: 'GUID', help: 'Give up for good the base that is kept for this target pool' } },
      run: connected(tasks.releaseHolds),
    },
    reset: {
      summary: 'Set the whole copy aside, so that the next run sends everything',
      args: '<task>',
      flags: { destroy: { help: 'Destroy the copy instead' } },
      run: connected(tasks.resetCopy),
    },
    verify: {
      summary: "Prove that the copy's newest snapshots can be read and match their source",
      details: 'It exits with 1 if one does not, and with 4 if a removable target is away.',
      args: '<task>',
      flags: { detach },
      run: connected(verifyCopy),
    },
    restore: {
      summary: 'Bring a dataset and those below it back from the copy, under a name that is free',
      details:
        "<from> is a task, a dataset that a task copies, or the copy itself: pool/dataset or user@host:pool/dataset. The name is the dataset's own unless given.",
      args: '<from> [name]',
      flags: {
        snapshot: { value: 'NAME', help: 'Stop at this snapshot' },
        dataset: { value: 'DATASET', help: "With a task's id: one of its datasets" },
        'no-history': { help: 'Leave out the older snapshots' },
        'no-children': { help: 'Leave out every dataset below' },
        'no-mount': { help: 'Leave it unmounted, also at boot' },
        detach,
        ...LIMIT_FLAG,
        ...SSH_FLAGS,
      },
      run: connected(restoreDataset),
    },
    key: {
      summary: "Print the line for the other host's authorized_keys",
      flags: { jump: { help: 'The line for a jump host' } },
      run: connected(tasks.showPublicKey),
    },
  },
};
