import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { formatSeconds } from '../../../../common/seconds.js';
import type { Check } from '../../data/models.js';
import { go } from '../../data/route.js';
import { SelectField, TextField } from '../../ui/fields.js';
import type { Entries } from '../../ui/form.js';
import { Editor } from '../../ui/model-actions.js';
import { secondsOf } from './job-options.js';
import { NextRuns } from './next-runs.js';

export const CHECKS_PATH = '/api/checks/';

function fieldsOf(entries: Entries): Record<string, unknown> {
  return {
    name: entries.text('name'),
    period: secondsOf(entries, 'period'),
    frequency: entries.text('frequency') || null,
    grace: secondsOf(entries, 'grace'),
  };
}

export function CheckEditor({ check }: { check?: Check }): VNode {
  const [kind, setKind] = useState(check?.frequency ? 'frequency' : 'period');
  const [frequency, setFrequency] = useState(check?.frequency ?? '');
  return (
    <Editor
      noun="check"
      path={CHECKS_PATH}
      object={check}
      fieldsOf={fieldsOf}
      onInput={(entries) => setFrequency(entries.text('frequency'))}
      onCreated={(id) => go(`#/jobs/checks/${id}`)}
    >
      <TextField label="Name" name="name" required value={check?.name} />
      <SelectField
        label="Pings come"
        name="kind"
        value={kind}
        choices={[
          ['period', 'At an interval'],
          ['frequency', 'At set times'],
        ]}
        onChange={setKind}
      />
      {kind === 'period' ? (
        <TextField
          key="period"
          label="Period"
          name="period"
          required
          value={formatSeconds(check?.period ?? 86_400)}
          hint="From one ping to the next, such as 5m or 1d."
        />
      ) : (
        <TextField
          key="frequency"
          label="Frequency"
          name="frequency"
          required
          value={check?.frequency}
          hint="Such as daily@02:30, or cron: 0 6 * * 1-5"
        />
      )}
      {kind === 'frequency' && frequency !== '' && <NextRuns frequency={frequency} label="Expected" />}
      <TextField
        label="Grace"
        name="grace"
        required
        value={formatSeconds(check?.grace ?? 300)}
        hint="How late a ping may be, and how long work may take after /start."
      />
    </Editor>
  );
}
