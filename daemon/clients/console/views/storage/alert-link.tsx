import type { VNode } from 'preact';
import { useHostHref } from '../../data/hosts.js';
import type { Alert } from '../../data/models.js';
import { diskHref, poolHref } from './links.js';

function targetOf({ key, data: { pool, disk_id: diskId, disks } }: Alert): readonly string[] {
  if (key.startsWith('Disk') && typeof diskId === 'string') return [diskHref(diskId), 'Show the disk'];
  if (!/^(Pool|Scrub|DatasetQuota)/.test(key) || typeof pool !== 'string') return [];
  const hasFailedDisk = key.startsWith('PoolHealthAlert') && Array.isArray(disks) && disks.length > 0;
  return [poolHref(pool), hasFailedDisk ? 'Replace the disk' : 'Show the pool'];
}

/** Leads from an alert to its pool or disk. */
export function StorageLink({ alert }: { alert: Alert }): VNode | null {
  const [href, label] = targetOf(alert);
  const onHost = useHostHref();
  return href === undefined || alert.machine_id === null ? null : (
    <a class="button" href={onHost(href, alert.machine_id)}>
      {label}
    </a>
  );
}
