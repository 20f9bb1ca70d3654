import { spawnSync } from 'node:child_process';
import { quote } from '../../common/phrase.js';
import type { Setting, SettingBasics, Warn } from './setting.js';

const LOOKUP_TIMEOUT_MS = 5000;
const NOT_FOUND_CODE = 2;
const MAX_WORDS_IN_NAME = 4;
const MAX_WORDS = 500;
/** Each host has only some of these, so a list of them needs no warning. */
const USUAL_GROUPS = ['wheel', 'sudo', 'operator'];
const FORM = 'group names parted by commas, with quotes around one that has a space';

/** A name in quotes, or bare text up to a comma or a quote that opens a name. */
const ENTRY = /[\s,]*(?:"([^"]*)"|'([^']*)'|“([^”]*)”|‘([^’]*)’|((?:(?!\s["'“‘])[^,])+))/gy;

/** The name as the host spells it, null if there is no such group, and undefined if the host did not answer. */
export type FindGroup = (name: string) => string | null | undefined;

/** getent(1) asks every source that the host uses: files, LDAP, NIS. */
const findHostGroup: FindGroup = (name) => {
  const env = { ...process.env, PATH: `${process.env.PATH ?? ''}:/usr/bin:/bin` };
  const { status, stdout } = spawnSync('getent', ['group', name], {
    env,
    encoding: 'utf8',
    timeout: LOOKUP_TIMEOUT_MS,
    killSignal: 'SIGKILL',
    maxBuffer: 64 * 1024 * 1024,
  });
  if (status === 0) return stdout.split(':', 1)[0];
  return status === NOT_FOUND_CODE ? null : undefined;
};

function runsOf(words: readonly string[]): string[] {
  return words.flatMap((_, start) => {
    const next = words.slice(start, start + MAX_WORDS_IN_NAME);
    return next.slice(1).map((_word, index) => next.slice(0, index + 2).join(' '));
  });
}

/** Text between commas is one group if the host has one of that name, and otherwise a group for each word. */
function readBareEntry(entry: string, warn: Warn, find: FindGroup): string[] {
  const words = entry.split(/(?<!\\)\s+/).map((word) => word.replaceAll('\\ ', ' '));
  // Such as the `;` of a comment, or the `%` of sudoers.
  const isOdd = words.some((word) => /^[^\p{L}\p{N}_]|[;#]/u.test(word));
  if (words.length === 1 && !isOdd) return words;

  const whole = entry.startsWith('-') ? null : find(words.join(' '));
  if (typeof whole === 'string') return [whole];
  if (isOdd) throw new Error(FORM);
  const unusual = words.filter((word) => !USUAL_GROUPS.includes(word));
  if (unusual.length === 0) return words;
  if (whole === undefined) {
    warn(
      `the host did not say whether ${quote(entry)} is one group, so it is read as one. Commas part several`,
    );
    return [words.join(' ')];
  }
  if (words.length > 2 && runsOf(words).some((run) => typeof find(run) === 'string')) throw new Error(FORM);
  if (unusual.some((word) => typeof find(word) !== 'string')) {
    const escaped = words.join('\\ ');
    warn(
      `${quote(entry)} is read as ${words.length} groups. Part them by commas, or for one group write ${escaped}`,
    );
  }
  return words;
}

export function parseGroups(text: string, warn: Warn, find = findHostGroup): string[] {
  if (text.split(/\s+/).length > MAX_WORDS) throw new Error(`a list of at most ${MAX_WORDS} words`);
  const names = [...text.replace(/\s/g, ' ').matchAll(ENTRY)].flatMap(([, ...forms]) => {
    const bare = forms.pop();
    if (bare === undefined) return forms.join('');
    return bare.trim() === '' ? [] : readBareEntry(bare.trim(), warn, find);
  });
  return [...new Set(names.filter((name) => name !== ''))];
}

/** Groups of host accounts. Their names may hold spaces, as those of a directory often do. */
export function groups(basics: SettingBasics): Setting<readonly string[]> {
  return { ...basics, parse: (text, warn = () => undefined) => parseGroups(text, warn) };
}

/** The groups as they were read, for `serve --check` and `doctor`. */
export function describeGroups(settings: Record<'ADMIN_GROUPS' | 'AUDIT_GROUPS', readonly string[]>): string {
  const names = (list: readonly string[]): string => list.map((name) => `"${name}"`).join(', ') || 'none';
  return `Admin groups: ${names(settings.ADMIN_GROUPS)}; audit groups: ${names(settings.AUDIT_GROUPS)}`;
}
