import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useQuery } from '../../data/hooks.js';
import { SelectField, TextField } from '../../ui/fields.js';
import type { Entries } from '../../ui/form.js';

const WORDS = new Map([
  ['sync', 'After each snapshot'],
  ['5min', 'Every 5 minutes'],
  ['10min', 'Every 10 minutes'],
  ['15min', 'Every 15 minutes'],
  ['30min', 'Every 30 minutes'],
  ['hour', 'Every hour'],
  ['hourly', 'Every hour'],
  ['daily', 'Daily at 00:00'],
  ['weekly', 'Sundays at 00:00'],
  ['monthly', 'Monthly on day 1 at 00:00'],
  ['@reboot', 'When the host starts'],
  ['manual', 'Only by hand'],
]);
const WEEKDAYS = ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];
const OTHER = 'other';

export const BY_THE_CLOCK = [
  '5min',
  '15min',
  '30min',
  'hourly',
  'daily@02',
  'weekly@07@02',
  'monthly@01@02',
  'manual',
];

/** A cron expression stays as it is. */
export function describeFrequency(frequency: string): string {
  const [, period, day, hour, minute = '00'] =
    /^(daily|weekly|monthly)(?:@(\d\d?))?@(\d\d?)(?::(\d\d))?$/.exec(frequency) ?? [];
  const at = `at ${hour?.padStart(2, '0')}:${minute}`;
  if (period === 'daily') return `Daily ${at}`;
  if (period === 'weekly') return `${WEEKDAYS[Number(day)]}s ${at}`;
  if (period === 'monthly') return `Monthly on day ${Number(day)} ${at}`;
  return WORDS.get(frequency) ?? frequency;
}

export function FrequencyField({ value, offered }: { value: string; offered: readonly string[] }): VNode {
  const [chosen, setChosen] = useState(offered.includes(value) ? value : OTHER);
  const zone = useQuery('/api/options/').data?.timezone;
  return (
    <>
      <SelectField
        label="When"
        name="frequency"
        value={chosen}
        choices={[
          ...offered.map((each) => [each, describeFrequency(each)] as const),
          [OTHER, 'At another time…'],
        ]}
        hint={`Times are those of ${zone ?? 'the host'}.`}
        onChange={setChosen}
      />
      {chosen === OTHER && (
        <TextField
          label="Frequency"
          name="expression"
          required
          value={offered.includes(value) ? '' : value}
          hint="Such as 15min, daily@18:30, weekly@05@22 (Friday), monthly@15@03, or cron: 0 */4 * * 1-5"
        />
      )}
    </>
  );
}

export function frequencyOf(entries: Entries): string {
  return entries.text(entries.text('frequency') === OTHER ? 'expression' : 'frequency');
}
