import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useQuery } from '../../data/hooks.js';
import { MODEL_PATHS, type ReplicationTask } from '../../data/models.js';
import { Copyable } from '../../ui/copyable.js';
import { CheckField, NumberField, SecretField, SelectField, TextField } from '../../ui/fields.js';
import type { Entries } from '../../ui/form.js';
import { Editor } from '../../ui/model-actions.js';
import { When } from '../../ui/status.js';
import { BY_THE_CLOCK, FrequencyField, frequencyOf } from './frequency.js';
import { RetentionFields, retentionOf } from './retention.js';
import { EnabledField, SelectionFields, selectionOf } from './task-details.js';

const MIB = 2 ** 20;

interface Props {
  readonly task?: ReplicationTask;
}

function SshFields({ task }: Props): VNode {
  const key = useQuery(`${MODEL_PATHS.ReplicationTask}public_key`);
  return (
    <>
      <div class="columns">
        <TextField label="Host" name="host" required value={task?.host} />
        <NumberField label="Port" name="port" value={task?.port ?? 22} />
        <TextField label="Account" name="user" required value={task?.user ?? 'root'} />
      </div>
      <TextField
        label="Host key fingerprint"
        name="fingerprint"
        value={task?.fingerprint}
        placeholder="SHA256:…"
        hint="From ssh-keygen -lf on the target's host key. Without it, the first key seen is trusted."
      />
      <SecretField
        label="Password"
        name="password"
        hint="Used once to install this daemon's key, and never stored."
      />
      <details>
        <summary>Or add this line to authorized_keys yourself</summary>
        <When loaded={key}>{({ authorized_key: line }) => <Copyable text={line} />}</When>
      </details>
    </>
  );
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

function fieldsOf(entries: Entries, task: ReplicationTask | undefined): Record<string, unknown> {
  const limit = entries.number('limit');
  return {
    ...selectionOf(entries, task),
    target: entries.text('target'),
    host: entries.text('host') || null,
    port: entries.number('port'),
    user: entries.text('user') || null,
    fingerprint: entries.text('fingerprint') || null,
    password: entries.exact('password') || undefined,
    frequency: frequencyOf(entries),
    target_retention: entries.text('keeps') === 'rules' ? retentionOf(entries) : entries.text('keeps'),
    bandwidth_limit: limit ? Math.round(limit * MIB) : null,
    send_decrypted: entries.isChecked('decrypted'),
    enabled: entries.isChecked('enabled'),
  };
}

export function ReplicationEditor({ task }: Props): VNode {
  const [place, setPlace] = useState(task?.host ? 'ssh' : 'local');
  return (
    <Editor
      noun="replication"
      path={MODEL_PATHS.ReplicationTask}
      object={task}
      fieldsOf={(entries) => fieldsOf(entries, task)}
    >
      <SelectionFields task={task} />
      <SelectField
        label="Copy to"
        name="place"
        value={place}
        onChange={setPlace}
        choices={[
          ['local', 'Another pool of this host'],
          ['ssh', 'Another host, over ssh'],
        ]}
      />
      {place === 'ssh' && <SshFields task={task} />}
      <TextField
        label="Target"
        name="target"
        required
        value={task?.target}
        placeholder="backup/home"
        hint="The dataset that becomes the copy. It is new, or shares a snapshot with the source."
      />
      <FrequencyField value={task?.frequency ?? 'sync'} offered={['sync', ...BY_THE_CLOCK]} />
      <TargetRetention task={task} />
      <NumberField
        label="Bandwidth limit in MiB a second"
        name="limit"
        hasFraction
        value={task?.bandwidth_limit && task.bandwidth_limit / MIB}
      />
      <CheckField
        label="Send encrypted datasets in the clear"
        name="decrypted"
        value={task?.send_decrypted}
      />
      <EnabledField task={task} />
    </Editor>
  );
}
