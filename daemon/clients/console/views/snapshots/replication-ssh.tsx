import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useQuery } from '../../data/hooks.js';
import type { ReplicationTask } from '../../data/models.js';
import { Copyable } from '../../ui/copyable.js';
import { NumberField, SecretField, SelectField, TextField } from '../../ui/fields.js';
import type { Entries } from '../../ui/form.js';
import { When } from '../../ui/status.js';

type Login = Pick<
  ReplicationTask,
  'host' | 'port' | 'user' | 'fingerprint' | Extract<keyof ReplicationTask, `jump_${string}`>
>;

function KeyLine({ isJump }: { isJump: boolean }): VNode {
  const key = useQuery(`/api/replication_tasks/public_key?jump=${isJump}`);
  return <When loaded={key}>{({ authorized_key: line }) => <Copyable text={line} />}</When>;
}

export function SshFields({ task }: { task?: Login }): VNode {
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
        hint="From ssh-keygen -lf on that host's key. Without it, the first key seen is trusted."
      />
      <SecretField
        label="Password"
        name="password"
        hint="Used once to install this daemon's key, and never stored."
      />
      <details>
        <summary>Or add this line to authorized_keys yourself</summary>
        <KeyLine isJump={false} />
      </details>
      <details open={Boolean(task?.jump_host)}>
        <summary>Go through a jump host</summary>
        <div class="fields">
          <div class="columns">
            <TextField label="Jump host" name="jump_host" value={task?.jump_host} />
            <NumberField label="Jump port" name="jump_port" value={task?.jump_port} />
            <TextField label="Jump account" name="jump_user" value={task?.jump_user} />
          </div>
          <TextField
            label="Jump host's fingerprint"
            name="jump_fingerprint"
            value={task?.jump_fingerprint}
            placeholder="SHA256:…"
          />
          <SecretField
            label="Jump account's password"
            name="jump_password"
            hint="Or add this line to its authorized_keys:"
          />
          <KeyLine isJump />
        </div>
      </details>
    </>
  );
}

interface PlaceProps {
  readonly label: string;
  readonly value: string;
  /** All but `local` are reached over ssh. */
  readonly choices: [string, string][];
  readonly task?: Login;
}

/** Where the other pool is, and the login if that is another host. */
export function PlaceFields({ label, value, choices, task }: PlaceProps): VNode {
  const [place, setPlace] = useState(value);
  return (
    <>
      <SelectField label={label} name="place" value={place} onChange={setPlace} choices={choices} />
      {place !== 'local' && <SshFields task={task} />}
    </>
  );
}

export function loginOf(entries: Entries): Login & { password?: string; jump_password?: string } {
  return {
    host: entries.text('host') || null,
    port: entries.number('port'),
    user: entries.text('user') || null,
    fingerprint: entries.text('fingerprint') || null,
    password: entries.exact('password') || undefined,
    jump_host: entries.text('jump_host') || null,
    jump_port: entries.number('jump_port'),
    jump_user: entries.text('jump_user') || null,
    jump_fingerprint: entries.text('jump_fingerprint') || null,
    jump_password: entries.exact('jump_password') || undefined,
  };
}
