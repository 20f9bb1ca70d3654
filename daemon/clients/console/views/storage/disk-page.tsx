import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { formatBytes, formatDuration } from '../../../../common/human.js';
import { useQuery, useSession } from '../../data/hooks.js';
import type { Disk, DiskHistory, SmartReport } from '../../data/models.js';
import { go } from '../../data/route.js';
import { Button } from '../../ui/button.js';
import { confirmFirst } from '../../ui/form.js';
import { Card, Facts, Page } from '../../ui/layout.js';
import { Badge, Notice, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { capitalized } from '../../ui/text.js';
import { Age } from '../../ui/time.js';
import { Chart } from '../overview/chart.js';
import { DiskHealth, Places } from './disks.js';

const RANGES = { '24 h': 24, '7 days': 168, '30 days': 720, '1 year': 8760 };
const OUTCOME_TONES = { passed: 'good', failed: 'bad', aborted: 'plain' } as const;
const COUNTERS = { reallocated: 'Reallocated', pending: 'Unreadable', media_errors: 'Media errors' } as const;

type Figure = Exclude<keyof DiskHistory['points'][number], 'time'>;

function Charts({ history: { points, step_seconds: step } }: { history: DiskHistory }): VNode {
  if (points.length === 0) return <p class="muted">No readings in this period.</p>;
  const axis = { times: points.map(({ time }) => time), step };
  const valuesOf = (figure: Figure): (number | undefined)[] =>
    points.map((point) => point[figure] ?? undefined);
  const has = (figure: Figure): boolean => points.some((point) => point[figure] !== null);
  const topOf = (least: number, ...figures: Figure[]): number =>
    2 * Math.ceil(Math.max(least, ...figures.flatMap(valuesOf).map((value) => value ?? 0)) / 2);
  const counters = (Object.keys(COUNTERS) as (keyof typeof COUNTERS)[]).filter(has);
  return (
    <div class="charts">
      {has('temperature') && (
        <Chart
          title="Temperature"
          {...axis}
          top={topOf(60, 'temperature')}
          format={(value) => `${value} °C`}
          series={[{ values: valuesOf('temperature') }]}
        />
      )}
      {counters.length > 0 && (
        <Chart
          title="Errors"
          {...axis}
          top={topOf(10, ...counters)}
          format={String}
          series={counters.map((counter) => ({ name: COUNTERS[counter], values: valuesOf(counter) }))}
        />
      )}
      {has('wear_percent') && (
        <Chart
          title="Wear"
          {...axis}
          top={topOf(100, 'wear_percent')}
          format={(value) => `${value}%`}
          series={[{ values: valuesOf('wear_percent') }]}
        />
      )}
    </div>
  );
}

function History({ id }: { id: string }): VNode {
  const [hours, setHours] = useState(168);
  const loaded = useQuery(`/api/disks/${encodeURIComponent(id)}/history?hours=${hours}`, {
    everySeconds: 300,
    keepsLast: true,
  });
  const periods = (
    <div class="switch" role="group" aria-label="Period of the charts">
      {Object.entries(RANGES).map(([label, value]) => (
        <button key={label} type="button" aria-pressed={value === hours} onClick={() => setHours(value)}>
          {label}
        </button>
      ))}
    </div>
  );
  return (
    <Card title="History" actions={periods}>
      <When loaded={loaded}>{(history) => <Charts history={history} />}</When>
    </Card>
  );
}

function SelfTestLog({ smart }: { smart: SmartReport }): VNode {
  return (
    <Table
      label="Self-tests"
      rows={smart.self_tests.map((test, index) => ({ ...test, index }))}
      keyOf={({ index }) => index}
      empty={<p class="muted">The disk has no self-test on record.</p>}
      columns={[
        { title: 'Test', kind: 'main', cell: ({ kind }) => capitalized(kind) },
        {
          title: 'Result',
          cell: ({ outcome, text }) => [
            <Badge tone={OUTCOME_TONES[outcome]}>{capitalized(outcome)}</Badge>,
            ' ',
            <small>{text}</small>,
          ],
        },
        {
          title: 'At power-on hour',
          kind: 'number',
          cell: ({ hours }) => hours?.toLocaleString('en') ?? '–',
        },
      ]}
    />
  );
}

function Details({ disk, refresh }: { disk: Disk; refresh: () => void }): VNode {
  const { client, can } = useSession();
  const { smart, missing_since: missingSince } = disk;
  const path = `/api/disks/${encodeURIComponent(disk.id)}` as const;
  const figure = (value: number | null | undefined, unit = ''): string | false =>
    typeof value === 'number' && `${value.toLocaleString('en')}${unit}`;
  const forget = (): void =>
    confirmFirst({
      title: 'Forget this disk?',
      text: "Its alerts go, and a pool's alert can no longer name it.",
      verb: 'Forget',
      act: () => client.api('POST', `${path}/forget`).then(() => go('#/storage/disks')),
    });
  const action =
    missingSince === null ? (
      <Button onClick={() => client.api('POST', `${path}/refresh`).then(refresh)}>Read now</Button>
    ) : (
      <Button onClick={forget}>Forget</Button>
    );
  const testButtons = (['short', 'long'] as const).map((kind) => (
    <Button onClick={() => client.api('POST', `${path}/self_test`, { kind }).then(refresh)}>
      Start a {kind} test
    </Button>
  ));
  return (
    <>
      <Card title={['Health ', <DiskHealth disk={disk} />]} actions={can('admin') && action}>
        {disk.findings.map((finding) => (
          <Notice tone={disk.health === 'failing' ? 'bad' : 'warn'}>{finding}</Notice>
        ))}
        {disk.smart_error && missingSince === null && (
          <Notice tone="warn">Its health cannot be read: {disk.smart_error}</Notice>
        )}
        <Facts
          facts={{
            Model: disk.model,
            'Serial number': disk.serial,
            Size: formatBytes(disk.size_bytes),
            Slot: disk.slot,
            Device: missingSince === null && disk.path,
            'Last seen': missingSince !== null && <Age time={missingSince} />,
            Pool: <Places disk={disk} />,
            Temperature: figure(disk.temperature, ' °C'),
            'In service':
              typeof smart?.power_on_hours === 'number' && formatDuration(smart.power_on_hours * 3600),
            'Reallocated sectors': figure(smart?.reallocated),
            'Unreadable sectors': figure(smart?.pending),
            'Media errors': figure(smart?.media_errors),
            Wear: figure(smart?.wear_percent, '%'),
            Read: <Age time={disk.smart_read_at} />,
          }}
        />
        {disk.stable_path && <code>{disk.stable_path}</code>}
      </Card>
      {smart && <History id={disk.id} />}
      {smart && (
        <Card
          title="Self-tests"
          actions={can('admin') && missingSince === null && smart.self_test_percent === null && testButtons}
        >
          {disk.self_test_error && (
            <Notice tone="warn">The last test could not start: {disk.self_test_error}</Notice>
          )}
          <SelfTestLog smart={smart} />
        </Card>
      )}
    </>
  );
}

export function DiskPage({ id }: { id: string }): VNode {
  const loaded = useQuery(`/api/disks/${encodeURIComponent(id)}`, {
    staleOn: ['PersistentAlert'],
    everySeconds: 10,
  });
  return (
    <>
      <a class="back" href="#/storage/disks">
        ← Disks
      </a>
      <Page title={`Disk ${loaded.data?.serial || id}`}>
        <When loaded={loaded}>{(disk) => <Details disk={disk} refresh={loaded.refresh} />}</When>
      </Page>
    </>
  );
}
