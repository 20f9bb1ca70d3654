import type { ComponentChildren, VNode } from 'preact';
import { joinWords } from '../../../../common/command-words.js';
import { formatSeconds, parseSeconds } from '../../../../common/seconds.js';
import type { Job } from '../../data/models.js';
import { CheckField, LinesField, NumberField, TextField } from '../../ui/fields.js';
import type { Entries } from '../../ui/form.js';
import { lines } from '../../ui/text.js';

type Options = Pick<
  Job,
  'user' | 'cwd' | 'timeout' | 'nice' | 'queue' | 'retries' | 'retry_delay' | 'env_names' | 'has_stdin'
>;

export function secondsOf(entries: Entries, name: string): number | null {
  const text = entries.text(name);
  const seconds = text === '' ? null : parseSeconds(text);
  if (seconds === undefined) throw new Error(`"${text}" is not a time such as 90s, 30m or 1h30m`);
  return seconds;
}

export function commandsOf(entries: Entries): string[] {
  // A form ends its lines with CR LF, which sh would take for part of a word.
  const typed = entries.text('commands').replaceAll('\r\n', '\n');
  return entries.isChecked('shell') ? [joinWords(['sh', '-c', typed])] : lines(typed);
}

export function CommandFields({ value, isScript }: { value?: string; isScript?: boolean }): VNode {
  return (
    <>
      <LinesField
        label="Commands"
        name="commands"
        required
        isCode
        value={value}
        placeholder="zpool status -v"
        hint="One to a line. They run in turn on this host, and stop at the first failure."
      />
      <CheckField
        label="Run as one sh script, for pipes, variables and redirection"
        name="shell"
        value={isScript}
      />
    </>
  );
}

/** A bare name stands for a stored value, and is left out. */
function variablesOf(entries: Entries, stored: readonly string[]): Record<string, string> {
  const variables = entries
    .exact('env')
    .split(/\r?\n/)
    .flatMap((line, index) => {
      const [, name = '', value] = /^\s*([^=]*?)\s*(?:=(.*))?$/.exec(line) ?? [];
      if (value !== undefined) return [[name, value] as const];
      if (name === '' || stored.includes(name)) return [];
      throw new Error(`Line ${index + 1} of the variables must be NAME=value`);
    });
  return Object.fromEntries(variables);
}

export function variableNamesOf(entries: Entries): string[] {
  return lines(entries.text('env')).map((line) => line.replace(/\s*=.*/, ''));
}

type Typed = Omit<Options, 'env_names' | 'has_stdin' | 'retry_delay'> & {
  retry_delay: number | null;
  env?: Record<string, string>;
  stdin?: string;
};

export function optionsOf(entries: Entries, stored?: Options): Typed {
  const env = variablesOf(entries, stored?.env_names ?? []);
  return {
    user: entries.text('user') || null,
    cwd: entries.text('cwd') || null,
    timeout: secondsOf(entries, 'timeout'),
    nice: entries.number('nice'),
    queue: entries.text('queue') || null,
    retries: entries.number('retries') ?? 0,
    retry_delay: secondsOf(entries, 'retry_delay'),
    env: Object.keys(env).length > 0 ? env : undefined,
    stdin: entries.exact('stdin').replaceAll('\r\n', '\n') || undefined,
  };
}

export function OptionFields({ stored }: { stored?: Options }): VNode {
  const time = (seconds?: number | null): string => (seconds ? formatSeconds(seconds) : '');
  const keepHint = stored?.env_names.length ? ' A bare name keeps its value.' : '';
  return (
    <>
      <div class="columns">
        <TextField
          label="Run as"
          name="user"
          value={stored?.user}
          hint="An account, or empty for the daemon's."
        />
        <TextField
          label="Timeout"
          name="timeout"
          value={time(stored?.timeout)}
          hint="Such as 30m or 2h, or empty for none."
        />
      </div>
      <details>
        <summary>More options</summary>
        <div class="fields">
          <TextField label="Folder" name="cwd" value={stored?.cwd} placeholder="/" />
          <LinesField
            label="Variables"
            name="env"
            isCode
            value={stored?.env_names.join('\n')}
            hint={`NAME=value, one to a line. The values are never shown again.${keepHint}`}
          />
          <LinesField
            label="Standard input"
            name="stdin"
            isCode
            hint={stored?.has_stdin ? 'Leave it empty to keep the stored text.' : 'It is never shown again.'}
          />
          {stored?.has_stdin && <CheckField label="Remove the stored input" name="drop_stdin" />}
          <div class="columns">
            <NumberField
              label="Retries"
              name="retries"
              value={stored?.retries}
              hint="Of a command that fails."
            />
            <TextField
              label="First retry after"
              name="retry_delay"
              value={time(stored?.retry_delay)}
              placeholder="2s"
              hint="Each later wait is twice as long."
            />
            <TextField label="Queue" name="queue" value={stored?.queue} hint="Its jobs run one at a time." />
            <NumberField
              label="Nice"
              name="nice"
              isSigned
              value={stored?.nice}
              hint="From -20 to 19, the lowest priority."
            />
          </div>
        </div>
      </details>
    </>
  );
}

/** For `Facts`, which leaves out those that are not set. */
export function optionFacts(options: Options): Record<string, ComponentChildren> {
  return {
    'Runs as': options.user,
    Folder: options.cwd,
    Timeout: options.timeout && formatSeconds(options.timeout),
    Queue: options.queue,
    Nice: options.nice?.toString(),
    Retries: options.retries && `${options.retries}, the first after ${formatSeconds(options.retry_delay)}`,
    Variables: options.env_names.join(', '),
    'Standard input': options.has_stdin && 'Given',
  };
}
