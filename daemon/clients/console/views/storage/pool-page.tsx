import type { VNode } from 'preact';
import { formatBytes } from '../../../../common/human.js';
import { useQuery, useSession } from '../../data/hooks.js';
import type { Pool, PoolRepair, Replacement } from '../../data/models.js';
import { Button } from '../../ui/button.js';
import { Card, Page } from '../../ui/layout.js';
import { Meter, Notice, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { count } from '../../ui/text.js';
import { Age } from '../../ui/time.js';
import { MissingPoolPanel, RemovableButton } from '../overview/missing-pool.js';
import { Capacity, Health, Scan } from '../overview/pool.js';
import { POOL_EVENTS } from './links.js';
import { Devices } from './pool-devices.js';

const POLL_SECONDS = 3;
const RECENT_SECONDS = 7 * 86_400;
const STOCK_NOTES: Readonly<Record<Replacement['stock'], string>> = {
  untouched: '',
  taken: 'One spare was taken from stock.',
  pending: 'The spare is taken from stock once the database is back.',
  none_left: 'The stock had no such spare left, and is unchanged.',
};

function ReplacementNotice({ pool, replacement }: { pool: Pool; replacement: Replacement }): VNode {
  const {
    state,
    old_serial,
    old_device,
    new_device,
    stock,
    boot_steps: steps,
    ended_at: endedAt,
  } = replacement;
  const [old, added] = [<code>{old_serial || old_device}</code>, <code>{new_device}</code>];
  const texts = {
    starting: ['ZFS has not yet said whether it takes ', added, '.'],
    resilvering: ['Replacing ', old, ' with ', added, '. The pool stays in use meanwhile.'],
    finished: [
      added,
      ' replaced ',
      old,
      ' ',
      <Age time={endedAt} />,
      pool.health === 'ONLINE' ? '. The pool is whole.' : '.',
    ],
    failed: ['The replacement of ', old, ' did not finish: ', added, ' has failed, or is not in the pool.'],
  };
  const tones = {
    starting: 'busy',
    resilvering: 'busy',
    finished: steps.length > 0 ? 'warn' : 'good',
    failed: 'warn',
  } as const;
  return (
    <Notice tone={tones[state]}>
      <p>
        {texts[state]} {STOCK_NOTES[stock]}
      </p>
      {state !== 'failed' && steps.map((step) => <p>{step}</p>)}
    </Notice>
  );
}

function Quotas({ pool: { quotas } }: { pool: Pool }): VNode | null {
  if (quotas.length === 0) return null;
  return (
    <Card title="Quotas">
      <Table
        label="Quotas"
        rows={quotas}
        keyOf={({ dataset }) => dataset}
        columns={[
          { title: 'Dataset', kind: 'main', cell: ({ dataset }) => dataset },
          {
            title: 'Limit',
            cell: ({ property, limit_bytes }) => `${formatBytes(limit_bytes)} (${property})`,
          },
          {
            title: 'Used',
            cell: ({ dataset, used_percent }) => (
              <div class="gauge">
                <Meter label={`Quota of ${dataset}`} percent={used_percent} />
                {used_percent}%
              </div>
            ),
          },
        ]}
      />
    </Card>
  );
}

function Actions({ pool }: { pool: Pool }): VNode {
  const { client } = useSession();
  const path = `/api/pools/${encodeURIComponent(pool.name)}` as const;
  const hasErrors = pool.devices.some(
    (each) => each.read_errors + each.write_errors + each.checksum_errors > 0,
  );
  return (
    <>
      {!pool.read_only && pool.scan?.state !== 'running' && (
        <Button done="The scrub has started" onClick={() => client.api('POST', `${path}/scrub`)}>
          {pool.scan?.state === 'paused' ? 'Resume the scrub' : 'Scrub'}
        </Button>
      )}
      {hasErrors && (
        <Button done="The error counts are reset" onClick={() => client.api('POST', `${path}/clear`)}>
          Clear the errors
        </Button>
      )}
      <RemovableButton name={pool.name} removable={pool.removable} />
    </>
  );
}

function Imported({ pool, error }: { pool: Pool; error: string }): VNode {
  const { can } = useSession();
  const repair = useQuery(`/api/pools/${encodeURIComponent(pool.name)}/repair`, {
    staleOn: POOL_EVENTS,
    everySeconds: POLL_SECONDS,
  });
  const isRecent = ({ ended_at }: Replacement): boolean =>
    Date.now() / 1000 - (ended_at ?? Infinity) < RECENT_SECONDS;
  const shown = ({ replacements }: PoolRepair): Replacement[] =>
    replacements.filter((each, index) => each.ended_at === null || (index === 0 && isRecent(each)));
  return (
    <>
      {error && <Notice tone="bad">ZFS does not answer, so this is its last reading. {error}</Notice>}
      <Card
        title={['State ', <Health pool={pool} isStale={error !== ''} />]}
        actions={can('admin') && <Actions pool={pool} />}
      >
        {repair.data &&
          shown(repair.data).map((each) => (
            <ReplacementNotice key={each.id} pool={pool} replacement={each} />
          ))}
        {pool.data_errors > 0 && <Notice tone="bad">{count(pool.data_errors, 'data error')}</Notice>}
        {pool.explanation && (
          <p>
            {pool.explanation} <span class="muted">{pool.advice}</span>
          </p>
        )}
        <Capacity pool={pool} />
        <Scan pool={pool} />
      </Card>
      <Card title="Disks">
        <When loaded={repair}>{({ devices }) => <Devices pool={pool} members={devices} />}</When>
      </Card>
      <Quotas pool={pool} />
    </>
  );
}

export function PoolPage({ name }: { name: string }): VNode {
  const loaded = useQuery('/api/pools/', { staleOn: POOL_EVENTS, everySeconds: POLL_SECONDS });
  return (
    <>
      <a class="back" href="#/storage/pools">
        ← Pools
      </a>
      <Page title={`Pool ${name}`}>
        <When loaded={loaded}>
          {({ pools, missing_pools, zfs_error }) => {
            const pool = pools.find((each) => each.name === name);
            const missing = missing_pools.find((each) => each.name === name);
            if (pool) return <Imported pool={pool} error={zfs_error} />;
            if (missing)
              return (
                <Card title="State">
                  <h3>Not imported</h3>
                  <MissingPoolPanel pool={missing} isReachable />
                </Card>
              );
            return (
              <Notice tone="plain">
                This host knows no such pool. Those of another host are in its own console.
              </Notice>
            );
          }}
        </When>
      </Page>
    </>
  );
}
