import { type Phrase, phrase } from '../../../common/phrase.js';
import type { DeviceChange } from '../../../platform/host/zpool/actions.js';
import { groupTypeOf, leavesOf, topOf, type Vdev } from '../../../platform/host/zpool/tree.js';
import type { PoolReading } from '../../../platform/host/zpool/types.js';
import { hasErrors } from '../../health/priority.js';

function isResilvering({ scan }: PoolReading): boolean {
  return scan?.kind === 'resilver' && scan.state === 'running';
}

/** ZFS marks a disk only once something has been written to it, but the newcomer of a pair is always last. */
function isIncomplete(vdev: Vdev, pool: PoolReading): boolean {
  const group = groupTypeOf(vdev.parent);
  const isNewcomer = vdev.parent?.children.at(-1) === vdev;
  if (group === 'replacing' && isNewcomer) return true;
  return isResilvering(pool) && (/resilver/.test(vdev.device.note) || (group === 'spare' && isNewcomer));
}

/** Whether all the data of a vdev can be read from disks that are ONLINE, complete and without errors. */
function hasGoodCopy(vdev: Vdev, pool: PoolReading, without: Vdev): boolean {
  const { device, children } = vdev;
  if (isIncomplete(vdev, pool)) return false;
  if (device.leaf) return vdev !== without && device.state === 'ONLINE' && !hasErrors(device);
  const bad = children.filter((child) => !hasGoodCopy(child, pool, without)).length;
  const parity = /^(?:raidz|draid)([123]?)/.exec(device.name);
  return parity ? bad <= Number(parity[1] || 1) : bad < children.length;
}

/** Why the pool cannot do without this disk just now. */
function whyNeeded(vdev: Vdev, pool: PoolReading): Phrase | undefined {
  const { name, role, state } = vdev.device;
  // Those hold nothing that the pool lacks.
  if (['cache', 'spares', 'logs'].includes(role) || ['FAULTED', 'UNAVAIL', 'REMOVED'].includes(state))
    return undefined;
  if (isIncomplete(vdev, pool)) return undefined;
  const top = topOf(vdev);
  if (!hasGoodCopy(top, pool, vdev))
    return phrase`Without ${name}, pool ${pool.name} would have no complete copy of its data on disks that are free of errors`;
  const isTargetUnknown = isResilvering(pool) && !pool.devices.some(({ note }) => /resilver/.test(note));
  return isTargetUnknown && !leavesOf(top).some((leaf) => isIncomplete(leaf, pool))
    ? phrase`A resilver of ${pool.name} has just begun, and may need ${name}`
    : undefined;
}

/** Why this change to a disk of the pool is refused. */
export function obstacleTo(
  change: DeviceChange | 'replace',
  vdev: Vdev,
  pool: PoolReading,
): Phrase | undefined {
  const { name, role, state } = vdev.device;
  const group = groupTypeOf(vdev.parent);
  if (change === 'online')
    return ['ONLINE', 'AVAIL', 'INUSE'].includes(state) ? phrase`${name} is ${state} already` : undefined;
  if (pool.health !== 'ONLINE' && pool.health !== 'DEGRADED')
    return phrase`Pool ${pool.name} is ${pool.health}. Bring its disks back first`;
  if (role === 'spares' || (role === 'cache' && change !== 'offline'))
    return phrase`${name} is a cache or spare disk. Exchange it with "zpool remove" and "zpool add"`;
  if (change === 'replace')
    return group === 'replacing'
      ? phrase`${name} is part of a replacement that is under way. To cancel that, detach the new disk`
      : undefined;
  if (change === 'offline' && state === 'OFFLINE') return phrase`${name} is ${state} already`;
  if (change === 'detach' && !['mirror', 'replacing', 'spare'].includes(group))
    return phrase`${name} is in no mirror, so it cannot be detached`;
  return whyNeeded(vdev, pool);
}
