import type { VNode } from 'preact';
import { useSession } from '../../data/hooks.js';
import type { MissingPool } from '../../data/models.js';
import { Button } from '../../ui/button.js';
import { confirmFirst } from '../../ui/form.js';
import { Badge } from '../../ui/status.js';
import { Age } from '../../ui/time.js';

export function RemovableButton({ name, removable }: { name: string; removable: boolean }): VNode {
  const { client } = useSession();
  return (
    <Button
      onClick={() => client.api('PATCH', `/api/pools/${encodeURIComponent(name)}`, { removable: !removable })}
    >
      {removable ? 'Alert when it is missing' : 'Mark as removable'}
    </Button>
  );
}

export function MissingPoolPanel({ pool, isReachable }: { pool: MissingPool; isReachable: boolean }): VNode {
  const { client, can } = useSession();
  const { name, removable } = pool;
  const forget = (): void =>
    confirmFirst({
      title: `Forget the pool ${name}?`,
      text: 'Its alerts go, and none is raised for it until it is imported again. Its disks are not touched.',
      verb: 'Forget',
      act: () => client.api('POST', `/api/pools/${encodeURIComponent(name)}/forget`),
    });
  return (
    <section class="pool" aria-label={`Pool ${name}`}>
      <header>
        <h4>{name}</h4>
        <Badge tone={removable ? 'plain' : 'bad'}>{removable ? 'Removable, absent' : 'Missing'}</Badge>
      </header>
      <p>
        It was {pool.last_health} when last seen, <Age time={pool.missing_since} />.
      </p>
      {isReachable && can('admin') && (
        <div class="row">
          <Button onClick={forget}>Forget</Button>
          <RemovableButton name={name} removable={removable} />
        </div>
      )}
    </section>
  );
}
