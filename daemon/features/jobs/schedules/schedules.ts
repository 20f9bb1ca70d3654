import { isDeepStrictEqual } from 'node:util';
import { Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import { normalizeFrequency, parseFrequency } from '../../scheduling/frequency.js';
import { nowInSeconds } from '../../scheduling/zone.js';
import { checkOptions, describeSecrets, hasSecrets } from '../options.js';
import { checkRequest, commandBytes } from '../requests.js';
import type { Job, JobOptions, JobSecrets } from '../types.js';
import { scheduleAlertKey } from './alerts.js';
import { type ScheduleObject, toScheduleObject } from './model.js';
import type { ScheduleDeps, ScheduleRuns } from './runs.js';
import { AT_REBOOT, type JobSchedule, type JobScheduleStatus, type ScheduleDraft } from './types.js';

const MAX_MEBIBYTES = 16;

type Content = Pick<JobSchedule, 'definition' | 'secrets'>;

/** What is left out stays. Null removes an option, a variable, all variables or the input. */
export interface SchedulePatch extends Partial<Omit<ScheduleDraft, 'options' | 'secrets'>> {
  readonly options?: { readonly [Name in keyof JobOptions]?: JobOptions[Name] | null };
  readonly env?: Readonly<Record<string, string | null>> | null;
  readonly stdin?: string | null;
}

function withoutNulls<Value>(
  object: Readonly<Record<string, Value | null | undefined>>,
): Record<string, Value> {
  const entries = Object.entries(object).filter(
    (entry): entry is [string, Value] => (entry[1] ?? null) !== null,
  );
  return Object.fromEntries(entries);
}

function isAtReboot(frequency: string): boolean {
  return normalizeFrequency(frequency) === AT_REBOOT;
}

/** What admins can do with this host's job schedules. */
export class JobSchedules {
  readonly #deps: ScheduleDeps;
  readonly #runs: ScheduleRuns;

  constructor(deps: ScheduleDeps, runs: ScheduleRuns) {
    this.#deps = deps;
    this.#runs = runs;
  }

  async load(): Promise<void> {
    await this.#deps.records.load();
    for (const { definition } of this.#deps.records.list()) await this.#learn(definition.frequency);
  }

  get timeZone(): string {
    return this.#deps.timetable.zone.name;
  }

  list(): ScheduleObject[] {
    return this.#deps.records.list().map((schedule) => this.#show(schedule));
  }

  get(id: number): ScheduleObject {
    return this.#show(this.#deps.records.get(id));
  }

  /** Those of the other hosts, or the one of them with an id. */
  async elsewhere(id?: number): Promise<ScheduleObject[]> {
    return (await this.#deps.records.elsewhere({ id })).map((row) => toScheduleObject(row, row.machineId));
  }

  ownerOf(id: number): Promise<number | undefined> {
    return this.#deps.records.ownerOf(id);
  }

  /** Of any host. */
  async find(id: number): Promise<ScheduleObject | undefined> {
    return this.#deps.records.find(id) ? this.get(id) : (await this.elsewhere(id))[0];
  }

  /** Refuses a bad frequency. `manual` and `@reboot` have no times. */
  async nextRuns(frequency: string, count: number): Promise<number[]> {
    const cron = isAtReboot(frequency) ? undefined : await parseFrequency(frequency, false);
    let after = Date.now();
    return cron
      ? Array.from({ length: count }, () => (after = cron.next(after, this.#deps.timetable.zone)) / 1000)
      : [];
  }

  /** Refuses what `create` would refuse of this draft by itself. */
  async check(draft: ScheduleDraft): Promise<void> {
    checkRequest({ ...draft, processId: draft.name, queue: draft.queue ?? undefined });
    await this.#learn(draft.frequency);
    await checkOptions(draft.options);
  }

  /** Whether a schedule does just this at just these times. */
  findSame(draft: ScheduleDraft): ScheduleObject | undefined {
    const secretsText = ({ env = {}, stdin }: JobSecrets): string =>
      JSON.stringify([Object.entries(env).sort(), stdin ?? '']);
    const same = this.#deps.records.list().find((schedule) => {
      const { frequency, commands, options } = schedule.definition;
      return (
        frequency === draft.frequency &&
        options.user === draft.options.user &&
        isDeepStrictEqual(commands, draft.commands) &&
        secretsText(this.#secretsOf(schedule)) === secretsText(draft.secrets)
      );
    });
    return same && this.#show(same);
  }

  /** All or none, of drafts that have passed `check` and have different names. */
  createAll(drafts: readonly ScheduleDraft[]): Promise<ScheduleObject[]> {
    return this.#deps.records.edit(async () => {
      const contents = drafts.map((draft) => this.#contentOf(draft));
      this.#requireRoom([...this.#deps.records.all(), ...contents]);
      const created = await this.#deps.records.create(
        contents.map((content) => ({ ...content, status: this.#firstStatus(content) })),
      );
      this.#runs.scheduler.wake();
      return created.map((schedule) => this.#show(schedule));
    });
  }

  async create(draft: ScheduleDraft): Promise<ScheduleObject> {
    await this.check(draft);
    const [created] = await this.createAll([draft]);
    if (created === undefined) throw new Error('The store returned no schedule for a draft that it took');
    return created;
  }

  /** A job that is active keeps what it was started with. */
  update(id: number, { options = {}, env, stdin, ...fields }: SchedulePatch): Promise<ScheduleObject> {
    const { records } = this.#deps;
    return records.edit(async () => {
      const schedule = records.get(id);
      const old = schedule.definition;
      const merged = {
        ...old,
        ...fields,
        options: withoutNulls<unknown>({ ...old.options, ...options }) as JobOptions,
      };
      const secrets =
        env === undefined && stdin === undefined ? undefined : this.#patchSecrets(schedule, env, stdin);
      checkRequest({ ...merged, processId: merged.name, queue: merged.queue ?? undefined, secrets });
      await this.#learn(merged.frequency);
      // Only what is named, so that a schedule whose folder has gone can still be paused.
      await checkOptions(withoutNulls<unknown>(options));

      const content = this.#contentOf({ ...merged, secrets }, schedule.secrets);
      this.#requireRoom([...records.list().filter((other) => other !== schedule), content]);
      const isRetimed = content.definition.frequency !== old.frequency || merged.enabled !== old.enabled;
      await records.update(schedule, content, isRetimed ? this.#timingOf(content) : {});
      this.#runs.scheduler.wake();
      return this.#show(schedule);
    });
  }

  /** Its jobs stay in the history, and one that is active goes on. */
  remove(id: number): Promise<void> {
    const { records, alerts } = this.#deps;
    return records.edit(async () => {
      const schedule = records.get(id);
      await records.remove(schedule);
      this.#runs.abandon(schedule);
      await alerts.forget(scheduleAlertKey(schedule));
    });
  }

  async runNow(id: number, username: string): Promise<Job> {
    return this.#runs.runNow(this.#deps.records.get(id), username);
  }

  #show(schedule: JobSchedule): ScheduleObject {
    return toScheduleObject(schedule, this.#deps.identity.machineId);
  }

  async #learn(frequency: string): Promise<void> {
    if (!isAtReboot(frequency)) await this.#deps.timetable.learn(normalizeFrequency(frequency));
  }

  #secretsOf({ secrets }: JobSchedule): JobSecrets {
    return secrets === null ? {} : this.#deps.secretBox.decrypt(secrets);
  }

  /** Reads the stored ones only if some are kept, so that those whose key is lost can be replaced. */
  #patchSecrets(schedule: JobSchedule, env: SchedulePatch['env'], stdin: SchedulePatch['stdin']): JobSecrets {
    const { env_names: names = [], has_stdin: hasStdin } = schedule.definition.options;
    const keepsEnv = env !== null && names.some((name) => !Object.hasOwn(env ?? {}, name));
    const keepsStdin = stdin === undefined && hasStdin;
    const stored = keepsEnv || keepsStdin ? this.#secretsOf(schedule) : {};
    return {
      env: env === null ? {} : withoutNulls({ ...stored.env, ...env }),
      stdin: keepsStdin ? stored.stdin : (stdin ?? undefined),
    };
  }

  /** Without new secrets, the stored ones stay. */
  #contentOf(
    { secrets, ...draft }: Omit<ScheduleDraft, 'secrets'> & { secrets?: JobSecrets },
    stored: string | null = null,
  ): Content {
    const definition = { ...draft, frequency: normalizeFrequency(draft.frequency) };
    if (secrets === undefined) return { definition, secrets: stored };
    return {
      definition: { ...definition, options: { ...draft.options, ...describeSecrets(secrets) } },
      secrets: hasSecrets(secrets) ? this.#deps.secretBox.encrypt(secrets) : null,
    };
  }

  #requireRoom(contents: readonly Content[]): void {
    const bytes = contents.reduce(
      (sum, { definition, secrets }) => sum + commandBytes(definition) + (secrets?.length ?? 0),
      0,
    );
    if (bytes > MAX_MEBIBYTES * 1024 ** 2)
      throw new Refusal(
        'tooMany',
        phrase`The schedules of a host may have ${MAX_MEBIBYTES} MiB of commands, variables and input`,
      );
  }

  /** From now on: what fell due while it was paused, or at another frequency, is not made up for. */
  #timingOf({ definition }: Content): Pick<JobScheduleStatus, 'next_run' | 'scheduled_since' | 'boot_id'> {
    const now = nowInSeconds();
    return {
      next_run: this.#deps.timetable.next(definition, now),
      scheduled_since: now,
      boot_id: this.#deps.identity.bootId,
    };
  }

  #firstStatus(content: Content): JobScheduleStatus {
    const never = {
      last_run: null,
      last_success: null,
      last_due: null,
      last_job: null,
      last_skipped: null,
      last_error: null,
    };
    return { state: 'idle', ...never, failures: 0, ...this.#timingOf(content) };
  }
}
