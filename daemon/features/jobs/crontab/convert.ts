import { joinWords } from '../../../common/command-words.js';
import { type Phrase, phrase, quote } from '../../../common/phrase.js';
import type { ScheduleDraft } from '../schedules/types.js';
import { type CrontabEntry, splitAtPercent } from './parse.js';
import { LineProblem } from './times.js';

const DEFAULT_SHELL = '/bin/sh';
/** Cron sets these itself, whatever the crontab says. */
const FIXED_VARIABLES = ['LOGNAME', 'USER'];
/** Words that say nothing of what a line does. */
const WRAPPERS =
  /^(cd|test|\[|command|exec|env|nice|ionice|timeout|flock|lockf|sudo|sleep|nohup|chronic|time|(ba|da|z|c|tc)?sh)$/;

export function firstWord(text: string): { word: string; rest: string } {
  const [, word = '', rest = ''] = /^([^ \t]*)[ \t]*(.*)$/s.exec(text) ?? [];
  return { word, rest };
}

/** After the program that does the work, as far as that can be told: `backup.sh` for `cd /x && nice ./backup.sh`. */
export function nameFor(command: string): string {
  const programs = command
    .slice(0, 1000)
    .split(/&&|\|\||[;|{(]/)
    .map((part) => {
      const words = part.trim().split(/\s+/);
      if (/^(cd|test|\[|command|sleep|if)$/.test(words[0] ?? '')) return '';
      const candidates = words.map((word) =>
        /^[-\d]|=|\.lock$/.test(word) ? '' : (/[\w.-]*$/.exec(word.replace(/['"]/g, ''))?.[0] ?? ''),
      );
      const [program = '', argument] = candidates.filter(
        (word) => /[a-z]/i.test(word) && !WRAPPERS.test(word),
      );
      return /^(run-parts|periodic)$/.test(program) && argument ? `${program}-${argument}` : program;
    });
  return (programs.find((program) => program !== '') ?? 'cron').slice(0, 60);
}

export interface Converted {
  readonly draft: Omit<ScheduleDraft, 'name' | 'enabled'>;
  readonly command: string;
  readonly notes: Phrase[];
}

/** `text` is the entry without its time and user. `cwd` is where cron would start it. */
export function convertEntry(
  entry: CrontabEntry,
  text: string,
  { user, cwd }: { user?: string; cwd?: string },
): Converted {
  const [flags = ''] = /^(?:-[nq][ \t]+)*/.exec(text) ?? [];
  const { command, stdin } = splitAtPercent(text.slice(flags.length));
  if (command.trim() === '') throw new LineProblem(phrase`It has no command`);
  if (/^[-*]/.test(command))
    throw new LineProblem(
      phrase`${quote(firstWord(command).word)} is neither a command nor an option that can be carried over`,
    );

  const variables = [...entry.variables].filter(([name]) => !FIXED_VARIABLES.includes(name));
  const env = { SHELL: DEFAULT_SHELL, ...Object.fromEntries(variables) };
  return {
    command,
    draft: {
      commands: [joinWords([env.SHELL, '-c', command])],
      frequency: entry.frequency,
      // Cron makes up for no run. It would start one beside the last, which a schedule never does.
      missed: 'skip',
      overlap: 'queue',
      queue: null,
      options: { user, cwd },
      secrets: { env, stdin },
    },
    notes: [
      ...(stdin === undefined
        ? []
        : [phrase`As in cron, the text after the first % is standard input; a percent sign is written \\%`]),
      ...(flags === ''
        ? []
        : [phrase`The option ${flags.trim()} is left out: every run is logged, and only a failure is told`]),
    ],
  };
}
