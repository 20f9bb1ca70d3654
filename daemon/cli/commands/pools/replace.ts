import { type Command, countFlag, textFlag, UsageError } from '../../command.js';
import { connected } from '../../connection.js';
import { hostSuffix } from '../../hosts.js';
import { followReplacement, printOptions, printReplacement } from '../../pools/replace.js';

export const command: Command = {
  summary: 'Replace a disk of a pool, or show what could replace it',
  details:
    'Without a new device, it shows which disk the old one is, the spares in stock and the unused disks. ' +
    'A new device that is in use, too small or holds data is refused before anything is changed.',
  args: '<pool> <old-device> [new-device]',
  flags: {
    item: { value: 'ID', help: 'With --point, the inventory item whose stock goes down by one' },
    point: { value: 'ID', help: 'Where that spare was kept' },
    'force-serial': {
      value: 'SERIAL',
      help: "Overwrite the new disk's data. Without a serial number, give its path",
    },
    'dry-run': { help: 'Make every check, and change nothing' },
    wait: { help: 'Show the progress until the resilver ends. Exits with 1 if it does not finish' },
  },
  run: connected((invocation, pool: string, old: string, added?: string) => {
    const { out, flags } = invocation;
    const path = `/api/pools/${encodeURIComponent(pool)}` as const;
    const order = {
      item_id: countFlag(invocation, 'item'),
      point_id: countFlag(invocation, 'point'),
      force_serial: textFlag(invocation, 'force-serial'),
      dry_run: flags['dry-run'] === true,
    };
    if ((order.item_id === undefined) !== (order.point_id === undefined))
      throw new UsageError('--item and --point go together');
    if (added === undefined) {
      if (order.item_id !== undefined || order.force_serial !== undefined || flags.wait)
        throw new UsageError('These flags need a new device after the old one');
      return async (client) => {
        const options = await client.api('GET', `${path}/replace_options?device=${encodeURIComponent(old)}`);
        out.result(options, () => printOptions(out, options));
      };
    }
    return async (client) => {
      const started = await client.api('POST', `${path}/replace`, {
        ...order,
        old_device: old,
        new_device: added,
      });
      const isWaiting = flags.wait === true && !order.dry_run;
      const replacement = isWaiting ? await followReplacement(client, out, started) : started;
      out.result(replacement, () => printReplacement(out, replacement, order.dry_run, hostSuffix(client)));
      return isWaiting && replacement.state !== 'finished' ? 1 : 0;
    };
  }),
};
