import type { Fragment, ISql } from 'postgres';

/** A word for a disk, alone or after words such as `SAS` or `3.5"`. A `drive tray` or `tape drive` is none. */
const DISK_TYPE =
  '^(?!.*\\m(tape|optical|dvd|cd|floppy|flash|thumb|usb)\\M)(.*\\W)?' +
  '(dis[kc]|hdd|ssd|nvme|drive|hard(disk|drive)|festplatten?|laufwerke?|disco( duro| rigido)?|discos duro|dischi)s?' +
  '(\\W+(sata|sas|nvme|[mu]\\.2|[0-9.,]+ ?([gt]b|in)?))*\\W*$';

/** Holds for the rows of `inventory_items` that are disks. */
export function isDisk(sql: ISql): Fragment {
  return sql`type ~* ${DISK_TYPE}`;
}
