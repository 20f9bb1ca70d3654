import type { VNode } from 'preact';
import type { PoolList } from '../../data/models.js';
import { Notice } from '../../ui/status.js';
import { MissingPoolPanel } from './missing-pool.js';
import { PoolPanel } from './pool.js';

export function PoolPanels({ state, isOffline }: { state: PoolList; isOffline: boolean }): VNode {
  const { zfs, zfs_error, pools, missing_pools: missing } = state;
  const hasPools = pools.length + missing.length > 0;
  return (
    <>
      {isOffline && hasPools && (
        <Notice tone="warn">
          This host is offline, so the state of its pools is unknown. This is its last reading.
        </Notice>
      )}
      {zfs === 'unresponsive' && (
        <Notice tone="bad">ZFS does not answer, so this is its last reading. {zfs_error}</Notice>
      )}
      {zfs === 'absent' && <p class="muted">This host has no ZFS.</p>}
      {zfs === 'answering' && !hasPools && (
        <p class="muted">
          No pools yet. One shows here within seconds of <code>zpool create</code> or{' '}
          <code>zpool import</code>.
        </p>
      )}
      {hasPools && (
        <div class="pools">
          {missing.map((pool) => (
            <MissingPoolPanel key={pool.name} pool={pool} isReachable={!isOffline} />
          ))}
          {pools.map((pool) => (
            <PoolPanel
              key={pool.name}
              pool={pool}
              isReachable={!isOffline}
              isStale={isOffline || zfs === 'unresponsive'}
            />
          ))}
        </div>
      )}
    </>
  );
}
