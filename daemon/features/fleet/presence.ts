import type { Endpoint } from './requests/keys.js';
import { type Machine, machineColumns, type Machines } from '../machines/machines.js';
import type { Store } from '../../platform/store/store.js';

/**
 * Each daemon looks only at the next few hosts by id, in a ring, so that a beat costs the same in a fleet of any size.
 * Whoever finds one of them late takes all that are late offline.
 */
const WATCHED_HOSTS = 3;

export interface Beat {
  /** Another process has beaten for this machine since our last beat. */
  readonly hasTwin: boolean;
  /** Of those that this daemon watches. */
  readonly othersOnline: number;
  /** Those of them that count as online although their time is up. */
  readonly othersLate: number;
  /** The database's clock, in seconds. */
  readonly at: number;
}

/** Who is online. Every time here is by the database's clock, so the hosts' clocks need not agree. */
export class Presence {
  readonly #store: Store;
  readonly #machines: Machines;
  readonly #machineId: number;
  readonly #process: string;
  #publicKey: Buffer | null;
  #hasBeaten = false;

  constructor(store: Store, machines: Machines, machineId: number, { process, publicKey }: Endpoint) {
    this.#process = process;
    this.#publicKey = publicKey;
    this.#store = store;
    this.#machines = machines;
    this.#machineId = machineId;
  }

  /** Undefined if this machine's row is gone. Nothing is published unless it comes online. */
  async beat(patienceSeconds: number): Promise<Beat | undefined> {
    const id = this.#machineId;
    const [found] = await this.#store.sql<
      { online: boolean | null; process: string | null; others: number; late: number; at: number }[]
    >`
      with beat as (
        insert into heartbeats (machine_id, process, beat_at, patience, key_process, public_key)
        select id, ${this.#process}, now(), make_interval(secs => ${patienceSeconds}), ${this.#process}, ${this.#publicKey}
        from machines where id = ${id}
        on conflict (machine_id) do update
        set process = excluded.process, beat_at = excluded.beat_at, patience = excluded.patience,
          key_process = excluded.key_process, public_key = excluded.public_key
      ), watched as (
        (select id from machines where online and id > ${id} order by id limit ${WATCHED_HOSTS})
        union all (select id from machines where online and id < ${id} order by id limit ${WATCHED_HOSTS})
        limit ${WATCHED_HOSTS}
      ), fleet as (
        select count(*) as others, count(*) filter (where now() not between beat_at - patience and beat_at + patience) as late
        from watched join heartbeats on machine_id = id
      )
      select online, process, others, late, extract(epoch from now())::float8 as at
      from fleet, machines left join heartbeats on machine_id = id where id = ${id}`;
    if (found === undefined) return undefined;
    const hasTwin = this.#hasBeaten && found.process !== this.#process;
    this.#hasBeaten = true;
    if (!found.online) await this.#comeOnline();
    return { hasTwin, othersOnline: found.others, othersLate: found.late, at: found.at };
  }

  /**
   * Takes offline each machine that was silent all through a time when it could have been heard.
   * A beat that lies ahead is from before the clock was set back. The row's lock lets one daemon do so, however many try.
   */
  markSilent(listenedSeconds: number): Promise<void> {
    return this.#store.write(async (tx) => {
      const silent = await tx.sql<Machine[]>`
        update machines set online = false, silent_since = least(beat_at, now()) from heartbeats
        where machine_id = id and online and id <> ${this.#machineId}
          and patience < make_interval(secs => ${listenedSeconds})
          and now() not between beat_at - patience and beat_at + patience
          and now() not between pg_postmaster_start_time() and pg_postmaster_start_time() + patience
        returning ${machineColumns(tx.sql)}`;
      for (const machine of silent) await this.#machines.changed(tx, machine);
    });
  }

  /** Spares the other hosts the wait for an answer. The machine stays online until its time is up. */
  async stopTakingRequests(): Promise<void> {
    this.#publicKey = null;
    await this.#store.sql`
      update heartbeats set public_key = null where machine_id = ${this.#machineId} and process = ${this.#process}`;
  }

  #comeOnline(): Promise<void> {
    return this.#store.write(async (tx) => {
      const [machine] = await tx.sql<Machine[]>`
        update machines set online = true, silent_since = null where id = ${this.#machineId}
        returning ${machineColumns(tx.sql)}`;
      if (machine !== undefined) await this.#machines.changed(tx, machine);
    });
  }
}
