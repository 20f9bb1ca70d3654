import { Refusal } from '../../../common/errors.js';
import { type Phrase, phrase, quote } from '../../../common/phrase.js';
import { isAccountName } from '../../../platform/host/accounts.js';
import { findProgram } from '../../../platform/host/programs.js';
import { runProgram } from '../../../platform/host/run.js';
import { checkOptions, isFolder, ownAccount } from '../options.js';
import type { JobSchedules } from '../schedules/schedules.js';
import type { ScheduleDraft } from '../schedules/types.js';
import { convertEntry, firstWord, nameFor } from './convert.js';
import { type Crontab, type CrontabEntry, parseCrontab, type Remark } from './parse.js';
import { LineProblem } from './times.js';

const MAX_LINES = 2000;
const LOOKUP_TIMEOUT_MS = 10_000;

export const CRONTAB_FORMATS = ['user', 'system'] as const;

type Format = (typeof CRONTAB_FORMATS)[number];

export interface ImportRequest {
  readonly text: string;
  /** A system crontab names a user in each line. */
  readonly format?: Format;
  /** Whose crontab it is. */
  readonly user?: string;
  readonly enabled: boolean;
  readonly dryRun: boolean;
}

export interface ImportedLine {
  readonly line: number;
  /** Null for a new one in a dry run. */
  id: number | null;
  readonly name: string;
  readonly frequency: string;
  readonly user: string | null;
  readonly command: string;
  /** An earlier import has made it. */
  readonly exists: boolean;
}

export interface ImportResult {
  readonly format: Format;
  readonly schedules: ImportedLine[];
  /** The lines that are left out. */
  readonly problems: Remark[];
  /** What will differ from cron. */
  readonly notes: Remark[];
}

/** The homes of those of these names that are accounts, from every source that the host uses. */
async function findHomes(names: readonly string[]): Promise<Map<string, string>> {
  const wanted = [...new Set(names)].filter(isAccountName);
  const lookUp = async (name: string): Promise<[string, string][]> => {
    const { stdout } = await runProgram('getent', ['passwd', name], {
      allowFailure: true,
      timeoutMs: LOOKUP_TIMEOUT_MS,
    });
    const home = stdout.trimEnd().split(':').at(-2);
    return home === undefined ? [] : [[name, home]];
  };
  const homes: [string, string][] = [];
  for (const name of wanted) homes.push(...(await lookUp(name)));
  return new Map(homes);
}

function isSameZone(a: string, b: string): boolean {
  const months = Array.from({ length: 12 }, (_, month) => Date.now() + month * 30 * 86_400_000);
  const readings = (timeZone: string): string =>
    months.map((time) => new Date(time).toLocaleString('sv-SE', { timeZone })).join();
  try {
    return a === b || readings(a) === readings(b);
  } catch {
    return false;
  }
}

/** Turns one crontab into schedules. */
export class CrontabImport {
  readonly #schedules: JobSchedules;
  readonly #request: ImportRequest;
  readonly #crontab: Crontab;
  readonly #notes: Remark[] = [];
  readonly #names: Set<string>;
  #homes = new Map<string, string>();

  constructor(schedules: JobSchedules, request: ImportRequest) {
    this.#schedules = schedules;
    this.#request = request;
    this.#crontab = parseCrontab(request.text, MAX_LINES);
    this.#names = new Set(schedules.list().map(({ name }) => name));
  }

  async run(): Promise<ImportResult> {
    const { entries, assignments, problems } = this.#crontab;
    const { user, dryRun } = this.#request;
    if (entries.length + assignments.length + problems.length > MAX_LINES)
      throw new Refusal('tooLarge', phrase`A crontab may have ${MAX_LINES} lines besides its comments`);
    await checkOptions({ user });
    const format = await this.#chooseFormat();
    this.#noteSettings();

    const [lines, drafts] = [[] as ImportedLine[], new Map<ImportedLine, ScheduleDraft>()];
    for (const entry of entries) {
      try {
        const { imported, draft } = await this.#plan(entry, format);
        lines.push(imported);
        if (!imported.exists) drafts.set(imported, draft);
      } catch (error) {
        if (!(error instanceof LineProblem || error instanceof Refusal) || typeof error.text === 'string')
          throw error;
        problems.push({ line: entry.line, text: error.text });
      }
    }
    if (!dryRun && drafts.size > 0) {
      const ids = new Map(
        (await this.#schedules.createAll([...drafts.values()])).map(({ name, id }) => [name, id]),
      );
      for (const imported of drafts.keys()) imported.id = ids.get(imported.name) ?? null;
    }
    const byLine = (a: Remark, b: Remark): number => (a.line ?? 0) - (b.line ?? 0);
    return { format, schedules: lines, problems: problems.sort(byLine), notes: this.#notes.sort(byLine) };
  }

  /** Without a word from the user, only where no line could be read the other way. */
  async #chooseFormat(): Promise<Format> {
    const { format, user } = this.#request;
    if (format === 'system' && user !== undefined)
      throw new Refusal('invalid', phrase`A system crontab names its users itself`);
    const words = this.#crontab.entries.map(({ rest }) => firstWord(rest).word);
    const isUsers = format === 'user' || user !== undefined;
    this.#homes = await findHomes([
      user ?? ownAccount()?.username ?? '',
      ...(isUsers ? [] : words.map((word) => word.split(/[:/]/)[0] ?? '')),
    ]);
    if (format !== undefined || isUsers) return format ?? 'user';

    // `sync` and `mail` are both an account and a program.
    const couldBeProgram = (word: string): boolean =>
      !isAccountName(word.split(/[:/]/)[0] ?? '') || findProgram(word) !== undefined;
    const accounts = words.filter((word) => this.#homes.has(word));
    if (accounts.length === 0) return 'user';
    if (!words.some(couldBeProgram)) return 'system';
    if (accounts.every(couldBeProgram) && accounts.length < words.length) return 'user';
    throw new Refusal(
      'invalid',
      phrase`${quote(accounts[0] ?? '')} may be a user or a command; say whether the format is user or system`,
      { extra: { field: 'format' } },
    );
  }

  #noteSettings(): void {
    const note = (line: number | null, text: Phrase): void => void this.#notes.push({ line, text });
    const [hostZone, zone] = [Intl.DateTimeFormat().resolvedOptions().timeZone, this.#schedules.timeZone];
    if (!isSameZone(hostZone, zone))
      note(null, phrase`The times will be those of ${zone}, while this host's cron follows ${hostZone}`);
    for (const { line, name, value } of this.#crontab.assignments) {
      if (/^MAIL(TO|FROM|CC)$/.test(name) && value !== '')
        note(
          line,
          phrase`${name} sends no mail: output is kept with each job, and a failure raises an alert`,
        );
      if (name === 'RANDOM_DELAY' || name === 'START_HOURS_RANGE')
        note(line, phrase`${name} has no effect on a schedule`);
    }
  }

  async #plan(
    entry: CrontabEntry,
    format: Format,
  ): Promise<{ imported: ImportedLine; draft: ScheduleDraft }> {
    const { line, variables } = entry;
    const { word: user, rest } =
      format === 'system' ? firstWord(entry.rest) : { word: this.#request.user, rest: entry.rest };
    if (user !== undefined && /[:/]/.test(user) && isAccountName(user.split(/[:/]/)[0] ?? ''))
      throw new LineProblem(
        phrase`${quote(user)} names a group or a login class, which a schedule cannot have`,
      );
    if (user !== undefined && !this.#homes.has(user))
      throw new LineProblem(phrase`This host has no account called ${quote(user)}`);
    const zone = variables.get('CRON_TZ');
    if (zone && !isSameZone(zone, this.#schedules.timeZone))
      throw new LineProblem(
        phrase`Its times are those of CRON_TZ=${quote(zone)}, and all schedules follow ${this.#schedules.timeZone}`,
      );

    const account = user ?? ownAccount()?.username;
    const home = variables.get('HOME') ?? this.#homes.get(account ?? '') ?? '/';
    const hasHome = home.startsWith('/') && (await isFolder(home));
    const {
      draft: converted,
      command,
      notes,
    } = convertEntry(entry, rest, { user: account, cwd: hasHome ? home : undefined });
    const draft = { ...converted, name: this.#freeName(nameFor(command)), enabled: this.#request.enabled };
    await this.#schedules.check(draft);

    const same = this.#schedules.findSame(draft);
    if (same === undefined) this.#names.add(draft.name);
    if (!hasHome) notes.push(phrase`The home folder ${quote(home)} does not exist, so the job starts in /`);
    this.#notes.push(...notes.map((text) => ({ line, text })));
    const [id, name] = same === undefined ? [null, draft.name] : [same.id, same.name];
    return {
      draft,
      imported: {
        line,
        id,
        name,
        frequency: entry.frequency,
        user: account ?? null,
        command,
        exists: same !== undefined,
      },
    };
  }

  #freeName(stem: string): string {
    let name = stem;
    for (let count = 2; this.#names.has(name); count++) name = `${stem}-${count}`;
    return name;
  }
}
