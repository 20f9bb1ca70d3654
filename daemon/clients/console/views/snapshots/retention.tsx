import type { VNode } from 'preact';
import { useQuery } from '../../data/hooks.js';
import { type Retention, RETENTION_RULES, type SnapshotSchedule, type PrunePlan } from '../../data/models.js';
import { Dialog } from '../../ui/dialog.js';
import { NumberField } from '../../ui/fields.js';
import type { Entries } from '../../ui/form.js';
import { Badge, Notice, When } from '../../ui/status.js';
import { Table } from '../../ui/table.js';
import { capitalized, count } from '../../ui/text.js';
import { Age } from '../../ui/time.js';

export function describeRetention(retention: Retention): string {
  return RETENTION_RULES.filter((rule) => retention[rule])
    .map((rule) => (rule === 'last' ? `last\u00a0${retention[rule]}` : `${retention[rule]}\u00a0${rule}`))
    .join(', ');
}

export function RetentionFields({ value }: { value: Retention }): VNode {
  return (
    <fieldset>
      <legend>Snapshots to keep</legend>
      <div class="columns thirds">
        {RETENTION_RULES.map((rule) => (
          <NumberField key={rule} label={capitalized(rule)} name={rule} value={value[rule]} />
        ))}
      </div>
      <small>Daily 7 keeps one for each of 7 days. What any rule keeps, stays.</small>
    </fieldset>
  );
}

export function retentionOf(entries: Entries): Retention {
  return Object.fromEntries(
    RETENTION_RULES.flatMap((rule) => (entries.number(rule) ? [[rule, entries.number(rule)]] : [])),
  );
}

export function Verdicts({ plan }: { plan: PrunePlan }): VNode {
  const { keep, destroy, next_run_destroys: next } = plan;
  if (keep.length + destroy.length === 0) return <p class="muted">This schedule has no snapshots yet.</p>;
  return (
    <>
      <Notice tone={next > 0 ? 'warn' : 'good'}>
        Pruning now would keep {count(plan.keep_count, 'snapshot')} and destroy {plan.destroy_count || 'none'}
        . The next run, which takes one more, will destroy {next || 'none'}.
      </Notice>
      <div class="scrolls" tabIndex={0} role="region" aria-label="Snapshots and their fate">
        <Table
          label="Retention"
          rows={[...keep, ...destroy].toSorted((a, b) => b.created - a.created)}
          keyOf={({ name }) => name}
          columns={[
            { title: 'Snapshot', kind: 'main', cell: ({ name }) => <code>{name}</code> },
            { title: 'Taken', kind: 'number', cell: ({ created }) => <Age time={created} /> },
            {
              title: 'Fate',
              cell: ({ kept_by: rules }) =>
                rules.length > 0 ? (
                  <Badge tone="good">Keep: {rules.join(', ')}</Badge>
                ) : (
                  <Badge tone="bad">Destroy</Badge>
                ),
            },
          ]}
        />
      </div>
    </>
  );
}

/** What pruning would do under some rules, or without any under the schedule's own. It changes nothing. */
export function RetentionPreview({ id, retention }: { id: number; retention?: Retention }): VNode {
  const loaded = useQuery<PrunePlan>(JSON.stringify([id, retention]), {
    read: (client) => client.api('POST', `/api/snapshot_schedules/${id}/dry_run`, { retention }),
    staleOn: ['SnapshotSchedule'],
    keepsLast: true,
  });
  return <When loaded={loaded}>{(plan) => <Verdicts plan={plan} />}</When>;
}

export function RetentionDialog({ schedule }: { schedule: SnapshotSchedule }): VNode {
  return (
    <Dialog title={`What retention keeps of ${schedule.dataset}`} isWide>
      <p class="muted">
        Rules: {describeRetention(schedule.retention)}. Snapshots that this schedule did not make are never
        pruned.
      </p>
      <RetentionPreview id={schedule.id} />
    </Dialog>
  );
}
