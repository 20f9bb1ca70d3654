import type { VNode } from 'preact';
import { useQuery } from '../../data/hooks.js';
import { Card } from '../../ui/layout.js';
import { When } from '../../ui/status.js';
import { PoolPanels } from '../overview/pool-panels.js';
import { POOL_EVENTS } from './links.js';

export function Pools(): VNode {
  const loaded = useQuery('/api/pools/', { staleOn: POOL_EVENTS, everySeconds: 10 });
  return (
    <Card title="This host">
      <h3>Pools</h3>
      <When loaded={loaded}>{(state) => <PoolPanels state={state} isOffline={false} />}</When>
    </Card>
  );
}
