import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { splitWords } from '../../../../common/command-words.js';
import type { JobSchedule } from '../../data/models.js';
import { SelectField, TextField } from '../../ui/fields.js';
import type { Entries } from '../../ui/form.js';
import { Editor } from '../../ui/model-actions.js';
import { BY_THE_CLOCK, FrequencyField, frequencyOf } from '../snapshots/frequency.js';
import { CommandFields, commandsOf, OptionFields, optionsOf, variableNamesOf } from './job-options.js';
import { NextRuns } from './next-runs.js';

export const SCHEDULES_PATH = '/api/job_schedules/';
export const OVERLAP_LABELS = { skip: 'Skip the next run', queue: 'Let the next run wait' };
export const MISSED_LABELS = { run_once: 'Run once', skip: 'Skip what was missed' };

const FIRST_FREQUENCY = 'daily@02';

/** The script of a lone `sh -c`, which reads better than its quoted form. */
export function scriptOf(commands: readonly string[]): string | undefined {
  const [shell = '', flag, script, ...rest] = commands.length === 1 ? splitWords(commands[0] ?? '') : [];
  return /^(\/bin\/)?sh$/.test(shell) && flag === '-c' && rest.length === 0 ? script : undefined;
}

export function ScheduleEditor({ schedule }: { schedule?: JobSchedule }): VNode {
  const [frequency, setFrequency] = useState(schedule?.frequency ?? FIRST_FREQUENCY);
  const script = schedule && scriptOf(schedule.commands);
  const shown = script ?? schedule?.commands.join('\n');

  const fieldsOf = (entries: Entries): Record<string, unknown> => {
    const { env, stdin, ...options } = optionsOf(entries, schedule);
    const kept = variableNamesOf(entries);
    const removed = (schedule?.env_names ?? [])
      .filter((name) => !kept.includes(name))
      .map((name) => [name, null] as const);
    // A command may hold a line break, which the form would not give back as it was.
    const isUntouched =
      entries.exact('commands').replaceAll('\r\n', '\n') === shown &&
      entries.isChecked('shell') === (script !== undefined);
    return {
      name: entries.text('name'),
      commands: isUntouched ? schedule?.commands : commandsOf(entries),
      frequency: frequencyOf(entries),
      overlap: entries.text('overlap'),
      missed: entries.text('missed'),
      ...options,
      env: removed.length > 0 ? { ...Object.fromEntries(removed), ...env } : env,
      stdin: stdin ?? (entries.isChecked('drop_stdin') ? null : undefined),
    };
  };

  return (
    <Editor
      noun="job schedule"
      path={SCHEDULES_PATH}
      object={schedule}
      fieldsOf={fieldsOf}
      onInput={(entries) => setFrequency(frequencyOf(entries))}
    >
      <TextField
        label="Name"
        name="name"
        required
        value={schedule?.name}
        hint="Its jobs have this name too."
      />
      <CommandFields value={shown} isScript={script !== undefined} />
      <FrequencyField value={schedule?.frequency ?? FIRST_FREQUENCY} offered={[...BY_THE_CLOCK, '@reboot']} />
      {frequency !== '' && <NextRuns frequency={frequency} label="Next runs" />}
      <div class="columns">
        <SelectField
          label="If it is still running"
          name="overlap"
          value={schedule?.overlap}
          choices={Object.entries(OVERLAP_LABELS)}
        />
        <SelectField
          label="After downtime"
          name="missed"
          value={schedule?.missed}
          choices={Object.entries(MISSED_LABELS)}
        />
      </div>
      <OptionFields stored={schedule} />
    </Editor>
  );
}
