import type { ISql } from 'postgres';
import { isCoveredBy } from '../../../common/silences.js';
import type { LocalCopy } from '../../../platform/store/local-copy.js';
import type { Deadlines } from '../deadlines.js';
import { readSilences, type Silence } from '../silences.js';
import type { StoredAlert } from '../view.js';
import { type Channel, readChannels } from './channels.js';

const COPY_NAME = 'channels';

interface Copy {
  readonly channels: readonly Channel[];
  readonly silences: readonly Silence[];
  readonly machineName: string;
}

/** Where this host's messages go, and which are held back: a local copy of the channels and silences. */
export class Routing {
  readonly #machine: { readonly id: number; readonly name: string };
  readonly #local: LocalCopy;
  readonly #deadlines: Deadlines;
  #copy?: Copy;

  constructor(
    machine: { readonly id: number; readonly name: string },
    local: LocalCopy,
    deadlines: Deadlines,
  ) {
    this.#machine = machine;
    this.#local = local;
    this.#deadlines = deadlines;
    this.#copy = local.get<Copy>(COPY_NAME);
  }

  /** Undefined until they have been read once. */
  get channels(): readonly Channel[] | undefined {
    return this.#copy?.channels;
  }

  get machineName(): string {
    return this.#copy?.machineName ?? this.#machine.name;
  }

  async load(sql: ISql): Promise<void> {
    const [channels, silences, [machine]] = await Promise.all([
      readChannels(sql),
      readSilences(sql),
      sql<{ name: string }[]>`select name from machines where id = ${this.#machine.id}`,
    ]);
    this.#copy = {
      channels: [...channels],
      silences: [...silences],
      machineName: machine?.name ?? this.machineName,
    };
    this.#local.set(COPY_NAME, this.#copy);
  }

  /** 0 if no silence covers the alert. */
  silencedSeconds(alert: Pick<StoredAlert, 'key' | 'machine_id'>): number {
    const covering = (this.#copy?.silences ?? []).filter((silence) => isCoveredBy(silence, alert));
    return Math.max(
      0,
      ...covering.map(({ created_at, ends_at }) => this.#deadlines.secondsLeft(created_at, ends_at)),
    );
  }
}
