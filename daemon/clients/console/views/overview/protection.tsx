import type { VNode } from 'preact';
import { useQuery } from '../../data/hooks.js';
import { Card } from '../../ui/layout.js';
import { Badge } from '../../ui/status.js';
import { count } from '../../ui/text.js';
import { Age } from '../../ui/time.js';
import { isUnprotected } from '../snapshots/protect.js';

const MAX_NAMED = 5;

/** What of this host has no snapshots, and how old each copy is. */
export function Protection(): VNode | null {
  const { data } = useQuery('/api/datasets/', {
    staleOn: ['SnapshotSchedule', 'ReplicationTask', 'system-state'],
  });
  if (!data?.datasets.length) return null;
  const bare = data.datasets.filter(isUnprotected).map(({ name }) => name);
  const copies = new Map(data.datasets.flatMap((each) => each.copies).map((copy) => [copy.task_id, copy]));
  return (
    <Card title="Protection" actions={<a href="#/snapshots/datasets">All datasets</a>}>
      <p>
        <Badge tone={bare.length > 0 ? 'warn' : 'good'}>
          {bare.length > 0
            ? `${count(bare.length, 'dataset')} without snapshots`
            : 'Every dataset has a snapshot schedule'}
        </Badge>{' '}
        {bare.slice(0, MAX_NAMED).join(', ')}
        {bare.length > MAX_NAMED && ', …'}
      </p>
      {copies.size === 0 && <p class="muted">This host sends no copy to another pool.</p>}
      {[...copies.values()].map(({ task_id: id, target, snapshot_at: time }) => (
        <p key={id}>
          The copy at {target} {time === null ? 'has no snapshot yet' : ['is as of ', <Age time={time} />]}.
        </p>
      ))}
    </Card>
  );
}
