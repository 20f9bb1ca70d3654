import { Refusal } from '../../../common/errors.js';
import { type HostName, machinesCalled } from '../../../common/host-header.js';
import { phrase, quote } from '../../../common/phrase.js';
import { within } from '../../../common/within.js';
import type { Store } from '../../../platform/store/store.js';
import type { OwnMachine } from '../../machines/register.js';
import type { Endpoint } from './keys.js';

const NAME_TIMEOUT_MS = 1000;

export interface Host {
  readonly id: number;
  readonly name: string;
  /** Where it takes requests, or why it does not. */
  readonly endpoint: Endpoint | 'no daemon' | 'offline' | 'stopped' | 'older build';
  /** When it was looked up, in seconds of the database's clock. */
  readonly foundAt: number;
  /** What the host that looked it up is called now. */
  readonly askedBy: string;
}

interface Row {
  readonly id: number;
  readonly name: string;
  readonly online: boolean | null;
  readonly process: string | null;
  readonly key_process: string | null;
  readonly public_key: Buffer | null;
  readonly now: number;
  readonly own_name: string | null;
}

function endpointOf({ online, process, key_process, public_key: publicKey }: Row): Host['endpoint'] {
  if (online === null || process === null) return 'no daemon';
  if (!online) return 'offline';
  if (key_process !== process) return 'older build';
  return publicKey === null ? 'stopped' : { process, publicKey };
}

/** Finds the hosts of the fleet. */
export class HostDirectory {
  readonly #store: Store;
  readonly own: OwnMachine;

  constructor(store: Store, own: OwnMachine) {
    this.#store = store;
    this.own = own;
  }

  /** Undefined for this host, which needs no database to be known. A name may be in any case. */
  async findOther(wanted: HostName): Promise<Host | undefined> {
    if (wanted === this.own.id || (wanted === this.own.name && !this.#store.isUp)) return undefined;
    const { sql } = this.#store;
    const rows = await sql<Row[]>`
      select id, name, online, process, key_process, public_key, extract(epoch from now())::float8 as now,
        (select name from machines where id = ${this.own.id}) as own_name
      from machines left join heartbeats on machine_id = id
      ${typeof wanted === 'number' ? sql`where id = ${wanted}` : sql``} order by id`;
    const [row, ...others] = machinesCalled(rows, wanted);
    if (row === undefined) {
      throw new Refusal(
        'notFound',
        typeof wanted === 'number'
          ? phrase`No host has the id ${wanted}`
          : phrase`No host is called ${quote(wanted)}`,
      );
    }
    if (others.length > 0) {
      const ids = [row, ...others].map(({ id }) => id).join(', ');
      throw new Refusal(
        'conflict',
        phrase`Several hosts are called ${quote(row.name)}; give one of the ids ${ids}`,
      );
    }
    const { id, name, now: foundAt } = row;
    const askedBy = row.own_name ?? this.own.name;
    return id === this.own.id ? undefined : { id, name, foundAt, askedBy, endpoint: endpointOf(row) };
  }

  /** Under the name that it had at the start, if the database does not tell at once. */
  async describeOwn(): Promise<OwnMachine> {
    const { id, name } = this.own;
    const current = this.#store.isUp
      ? await within(NAME_TIMEOUT_MS, this.nameOf(id)).catch(() => undefined)
      : name;
    return { id, name: current ?? name };
  }

  /** As it is called now. */
  async nameOf(id: number): Promise<string> {
    const [row] = await this.#store.sql<{ name: string }[]>`select name from machines where id = ${id}`;
    return row?.name ?? `#${id}`;
  }
}
