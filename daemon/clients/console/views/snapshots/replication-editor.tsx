import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { MODEL_PATHS, type ReplicationTask } from '../../data/models.js';
import { CheckField, NumberField, SelectField, TextField } from '../../ui/fields.js';
import type { Entries } from '../../ui/form.js';
import { Editor } from '../../ui/model-actions.js';
import { BY_THE_CLOCK, FrequencyField, frequencyOf } from './frequency.js';
import { CopyPruning } from './replication-pruning.js';
import { loginOf, PlaceFields } from './replication-ssh.js';
import { RetentionFields, retentionOf } from './retention.js';
import { EnabledField, SelectionFields, selectionOf } from './task-details.js';

const HOUR = 3600;
const MIB = 2 ** 20;

interface Props {
  readonly task?: ReplicationTask;
}

function TargetRetention({ task }: Props): VNode {
  const stored = task?.target_retention ?? 'all';
  const [kind, setKind] = useState<string>(typeof stored === 'string' ? stored : 'rules');
  return (
    <>
      <SelectField
        label="The target keeps"
        name="keeps"
        value={kind}
        onChange={setKind}
        choices={[
          ['all', 'Every snapshot'],
          ['source', 'What the source still has'],
          ['rules', 'What rules of its own keep…'],
        ]}
      />
      {kind === 'rules' && (
        <RetentionFields value={typeof stored === 'string' ? { daily: 30, monthly: 24 } : stored} />
      )}
    </>
  );
}

function keepsOf(entries: Entries): ReplicationTask['target_retention'] {
  const kind = entries.text('keeps');
  return kind === 'all' || kind === 'source' ? kind : retentionOf(entries);
}

function Watching({ task }: Props): VNode {
  const hours = (seconds: number | null | undefined): number | null =>
    typeof seconds === 'number' ? seconds / HOUR : null;
  return (
    <details>
      <summary>Alerts and verification</summary>
      <div class="fields">
        <NumberField
          label="Hours that a snapshot may wait"
          name="lag"
          hasFraction
          value={hours(task?.max_lag)}
          hint="Empty is at least a day, or a week for a removable disk. 0 is no limit."
        />
        <NumberField
          label="Hours that the copy may be old"
          name="age"
          hasFraction
          value={hours(task?.max_age)}
          hint="This also notices a source that no longer gets snapshots."
        />
        <TextField
          label="Verify the copy"
          name="verify"
          value={task?.verify_frequency}
          suggestions={['weekly@07@04', 'monthly@01@04']}
          hint="A frequency such as monthly@01@04. Each time, all of the copy's newest snapshot is read."
        />
      </div>
    </details>
  );
}

function fieldsOf(entries: Entries, task: ReplicationTask | undefined): Record<string, unknown> {
  const limit = entries.number('limit');
  const seconds = (name: string): number | null =>
    entries.text(name) === '' ? null : Math.round(Number(entries.text(name)) * HOUR);
  return {
    ...selectionOf(entries, task),
    target: entries.text('target'),
    direction: entries.text('place') === 'pull' ? 'pull' : 'push',
    ...loginOf(entries),
    frequency: frequencyOf(entries),
    target_retention: keepsOf(entries),
    parallel: entries.number('parallel') ?? undefined,
    removable: entries.isChecked('removable'),
    max_lag: seconds('lag'),
    max_age: seconds('age') || null,
    verify_frequency: entries.text('verify') || null,
    bandwidth_limit: limit ? Math.round(limit * MIB) : null,
    send_decrypted: entries.isChecked('decrypted'),
    enabled: entries.isChecked('enabled'),
  };
}

export function ReplicationEditor({ task }: Props): VNode {
  const [keeps, setKeeps] = useState(task?.target_retention);
  const hasRules = typeof keeps === 'object' ? Object.keys(keeps).length > 0 : keeps === 'source';
  const prunesOtherwise = hasRules && JSON.stringify(keeps) !== JSON.stringify(task?.target_retention);
  return (
    <Editor
      noun="replication"
      path={MODEL_PATHS.ReplicationTask}
      object={task}
      fieldsOf={(entries) => fieldsOf(entries, task)}
      onInput={(entries) => setKeeps(keepsOf(entries))}
    >
      <SelectionFields task={task} />
      <PlaceFields
        label="Copy to"
        task={task}
        value={task?.direction === 'pull' ? 'pull' : task?.host ? 'ssh' : 'local'}
        choices={[
          ['local', 'Another pool of this host'],
          ['ssh', 'Another host, over ssh'],
          ['pull', 'This host, pulled from another over ssh'],
        ]}
      />
      <TextField
        label="Target"
        name="target"
        required
        value={task?.target}
        placeholder="backup/home"
        hint="The dataset that becomes the copy. It is new, or shares a snapshot with the source."
      />
      <FrequencyField value={task?.frequency ?? 'sync'} offered={['sync', ...BY_THE_CLOCK]} />
      <CheckField
        label="The disk or host is removable, and may be away"
        name="removable"
        value={task?.removable}
      />
      <TargetRetention task={task} />
      {task && prunesOtherwise && <CopyPruning id={task.id} changes={{ target_retention: keeps }} />}
      <NumberField
        label="Bandwidth limit in MiB a second"
        name="limit"
        hasFraction
        value={task?.bandwidth_limit && task.bandwidth_limit / MIB}
      />
      <NumberField label="Datasets sent side by side" name="parallel" value={task?.parallel ?? 4} />
      <Watching task={task} />
      <CheckField
        label="Send encrypted datasets in the clear"
        name="decrypted"
        value={task?.send_decrypted}
      />
      <EnabledField task={task} />
    </Editor>
  );
}
