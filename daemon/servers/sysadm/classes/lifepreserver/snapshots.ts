import { z } from 'zod';
import { Refusal } from '../../../../common/errors.js';
import { comment, datasetName, snapshotLabel } from '../../../../features/snapshots/fields.js';
import type { Preserver } from '../../../../features/replication/preserver.js';
import { describeSnapshots } from '../../../../features/snapshots/catalog.js';
import { action } from '../../declare.js';
import { type Actions, flag, given } from './arguments.js';

const named = z.object({ dataset: datasetName, snap: snapshotLabel });

/** The graphical client cannot send `force`, so its user needs other advice. */
function withoutForce(error: unknown, name: string): unknown {
  if (!(error instanceof Refusal && Array.isArray(error.extra.snapshots))) return error;
  const { length } = error.extra.snapshots;
  const newer = length === 1 ? 'a newer snapshot' : `${length} newer snapshots`;
  const text = `Reverting to ${name} would destroy ${newer}. Remove what is newer first, or revert in Deckhand's console`;
  return new Refusal(error.kind, text, { extra: error.extra });
}

export function snapshotActions({ snapshots }: Preserver): Actions {
  return {
    listsnap: action({
      level: 'audit',
      writes: false,
      input: z.object({ pool: datasetName, recursive: flag.default(false) }),
      async run({ pool, recursive }) {
        const entries = await describeSnapshots(pool, recursive, []);
        return Object.fromEntries(entries.map((entry) => [entry.name, { comment: entry.comment }]));
      },
    }),

    createsnap: action({
      level: 'admin',
      writes: true,
      input: named.extend({ comment: comment.optional(), recursive: flag.optional() }),
      audit: { summary: 'Take a snapshot' },
      async run({ dataset, snap, comment, recursive = null }) {
        await snapshots.create({ dataset, label: snap, comment, recursive });
        return given({ comment, dataset, snap });
      },
    }),

    revertsnap: action({
      level: 'admin',
      writes: true,
      input: named.extend({ force: flag.default(false) }),
      audit: { summary: 'Roll a dataset back to a snapshot' },
      async run({ dataset, snap, force }, { isGraphical }) {
        await snapshots.revert(dataset, snap, force).catch((error: unknown) => {
          throw isGraphical ? withoutForce(error, `${dataset}@${snap}`) : error;
        });
        return { dataset, snap };
      },
    }),

    removesnap: action({
      level: 'admin',
      writes: true,
      input: named.extend({ recursive: flag.default(false) }),
      audit: { summary: 'Destroy a snapshot' },
      async run({ dataset, snap, recursive }, { isGraphical }) {
        // That client lists and removes a pool's snapshots alone: it could never get at those below.
        await (isGraphical
          ? snapshots.removeAsTaken(dataset, snap)
          : snapshots.remove(dataset, snap, recursive));
        return { dataset, snap };
      },
    }),
  };
}
