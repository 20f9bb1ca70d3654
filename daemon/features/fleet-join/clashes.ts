import { isDeepStrictEqual } from 'node:util';
import type { ISql } from 'postgres';
import { type Phrase, phrase, quote } from '../../common/phrase.js';
import { type Channel, readChannels } from '../alerts/notifications/channels.js';
import { hostTimeZone } from '../options/current-options.js';
import type { OptionRow } from '../options/option-store.js';
import type { MergedIds } from './ids.js';
import type { Clash, ClashKind } from './types.js';

interface Named {
  readonly id: number;
  readonly name: string;
}

interface User extends Named {
  readonly level: string;
}

interface Item extends Named {
  readonly part_number: string;
}

interface Stock {
  readonly point_id: number;
  readonly item_id: number;
  readonly point: string;
  readonly item: string;
  readonly quantity: number;
}

const fold = (text: string): string => text.trim().toLowerCase();

/** What the daemon acts on where an option is not set. */
function defaultOptions(): Map<string, unknown> {
  return new Map([
    ['timezone', hostTimeZone()],
    ['language', 'en'],
  ]);
}

function showOption(option: OptionRow | undefined): Phrase | string {
  if (option === undefined) return phrase`not set`;
  return option.kind === 'password' ? phrase`a password` : quote(String(option.value));
}

function groupBy<Row>(rows: readonly Row[], keyOf: (row: Row) => string): Map<string, Row[]> {
  const groups = new Map<string, Row[]>();
  for (const row of rows) groups.set(keyOf(row), [...(groups.get(keyOf(row)) ?? []), row]);
  return groups;
}

/** Finds what this host and the fleet both have. What is the same on both sides becomes one without a question. */
export class Comparison {
  readonly clashes: Clash[] = [];
  readonly notes: Phrase[] = [];
  readonly merged: MergedIds = {};
  readonly droppedOptions = new Set<string>();
  readonly #own: ISql;
  readonly #fleet: ISql;
  readonly #merge: readonly ClashKind[];

  constructor(own: ISql, fleet: ISql, merge: readonly ClashKind[]) {
    this.#own = own;
    this.#fleet = fleet;
    this.#merge = merge;
  }

  async run({ hasHosts }: { hasHosts: boolean }): Promise<void> {
    await this.#compareUsers();
    await this.#compareKeys();
    await this.#compareChannels(hasHosts);
    await this.#compareOptions(hasHosts);
    await this.#compareInventory();
    await this.#compareStock();
    await this.#compareCustomAlerts();
  }

  #both<Row>(read: (sql: ISql) => Promise<Row[]>): Promise<[Row[], Row[]]> {
    return Promise.all([read(this.#own), read(this.#fleet)]);
  }

  #clash(kind: ClashKind, text: Phrase): void {
    this.clashes.push({ kind, text, state: this.#merge.includes(kind) ? 'merged' : 'open' });
  }

  /** Gives the one counterpart, if there is one. */
  #match<Row extends Named>(
    kind: ClashKind,
    table: string,
    ours: Named,
    found: readonly Row[] = [],
  ): Row | undefined {
    const [theirs, another] = found;
    if (theirs === undefined) return undefined;
    if (another === undefined) (this.merged[table] ??= {})[ours.id] = theirs.id;
    else this.#unclear(kind, ours);
    return another === undefined ? theirs : undefined;
  }

  #unclear(kind: ClashKind, { name }: Named): void {
    const text = phrase`${quote(name)} has no single counterpart, since one side has several like it`;
    this.clashes.push({ kind, text, state: 'unclear' });
  }

  async #compareUsers(): Promise<void> {
    const [ours, theirs] = await this.#both(
      (sql) => sql<User[]>`select id, username as name, access_level as level from users order by id`,
    );
    const byName = groupBy(theirs, ({ name }) => name);
    for (const user of ours) {
      const other = this.#match('users', 'users', user, byName.get(user.name));
      // Every host of a fleet keeps its admin.key under this user.
      if (other === undefined || (user.name === 'admin' && user.level === other.level)) continue;
      this.#clash(
        'users',
        phrase`The user ${quote(user.name)} is ${user.level} here and ${other.level} in the fleet`,
      );
    }
  }

  /** Only a copy of a database has the same key. */
  async #compareKeys(): Promise<void> {
    const [ours, theirs] = await this.#both(
      (sql) => sql<(Named & { hash: string })[]>`select id, name, hash from api_keys order by id`,
    );
    const byHash = groupBy(theirs, ({ hash }) => hash);
    for (const key of ours)
      if (this.#match('users', 'api_keys', key, byHash.get(key.hash)))
        this.#clash('users', phrase`The fleet has the API key ${quote(key.name)} too`);
  }

  async #compareChannels(hasHosts: boolean): Promise<void> {
    const [ours, theirs] = await this.#both(readChannels);
    const settings = (channel: Channel): string => `${channel.min_severity} ${channel.remind_seconds}`;
    for (const channel of ours) {
      const name = quote(channel.name);
      const sameUrl = theirs.filter(({ url }) => url === channel.url);
      const twins = sameUrl.filter((other) => settings(other) === settings(channel)).slice(0, 1);
      const sameName = theirs.filter((other) => fold(other.name) === fold(channel.name));
      const found = [twins, sameUrl, sameName].find(({ length }) => length > 0);
      const other = this.#match('channels', 'notification_channels', channel, found);
      if (found === undefined && hasHosts)
        this.notes.push(phrase`The channel ${name} will get the alerts of every host`);
      if (other === undefined) continue;
      if (found === twins)
        this.notes.push(phrase`The channel ${name} is the fleet's ${quote(other.name)} already`);
      else if (found === sameName)
        this.#clash('channels', phrase`The fleet's channel ${name} has another URL`);
      else
        this.#clash(
          'channels',
          phrase`The channel ${name} has the URL of the fleet's ${quote(other.name)}, with another severity or reminder`,
        );
    }
  }

  async #compareOptions(hasHosts: boolean): Promise<void> {
    const sides = await this.#both(
      (sql) => sql<OptionRow[]>`select key, kind, value from options order by key`,
    );
    const defaults = hasHosts ? defaultOptions() : new Map<string, unknown>();
    for (const key of new Set(sides.flat().map((option) => option.key))) {
      const [ours, theirs] = sides.map((options) => options.find((option) => option.key === key));
      if ((ours === undefined || theirs === undefined) && !defaults.has(key)) continue;
      this.droppedOptions.add(key);
      const isSame =
        ours && theirs ? isDeepStrictEqual(ours, theirs) : (ours ?? theirs)?.value === defaults.get(key);
      if (!isSame)
        this.#clash(
          'options',
          phrase`The option ${quote(key)} is ${showOption(ours)} here and ${showOption(theirs)} in the fleet`,
        );
    }
  }

  async #compareInventory(): Promise<void> {
    const points = await this.#both((sql) => sql<Named[]>`select id, name from inventory_points order by id`);
    for (const { name } of this.#matchAll('inventory_points', points, (point) => fold(point.name)))
      this.#clash('inventory', phrase`The fleet has an inventory point ${quote(name)} too`);
    const items = await this.#both(
      (sql) => sql<Item[]>`select id, name, part_number from inventory_items order by id`,
    );
    const identity = (item: Item): string =>
      fold(item.part_number) ? `#${fold(item.part_number)}` : `:${fold(item.name)}`;
    for (const { name } of this.#matchAll('inventory_items', items, identity))
      this.#clash('inventory', phrase`The fleet has the item ${quote(name)} too`);
  }

  /** Gives those of this host that have a counterpart. Two may not share one, since each has its own stock. */
  #matchAll<Row extends Named>(
    table: string,
    [ours, theirs]: [Row[], Row[]],
    keyOf: (row: Row) => string,
  ): Row[] {
    const [own, fleets] = [groupBy(ours, keyOf), groupBy(theirs, keyOf)];
    return ours.filter((row) => {
      const found = fleets.get(keyOf(row));
      if (found === undefined || own.get(keyOf(row))?.length === 1)
        return this.#match('inventory', table, row, found);
      return this.#unclear('inventory', row);
    });
  }

  async #compareStock(): Promise<void> {
    const { inventory_points: points, inventory_items: items } = this.merged;
    if (points === undefined || items === undefined) return;
    const [ours, theirs] = await this.#both(
      (sql) => sql<Stock[]>`
        select point_id, item_id, point.name as point, item.name as item, quantity from inventory_stock
        join inventory_points point on point.id = point_id join inventory_items item on item.id = item_id
        order by point_id, item_id`,
    );
    const counts = new Map(theirs.map((stock) => [`${stock.point_id} ${stock.item_id}`, stock.quantity]));
    for (const { point_id, item_id, point, item, quantity } of ours) {
      const count = counts.get(`${points[point_id]} ${items[item_id]}`) ?? quantity;
      if (count !== quantity)
        this.#clash(
          'inventory',
          phrase`${quote(point)} holds ${quantity} of ${quote(item)} here and ${count} in the fleet`,
        );
    }
  }

  async #compareCustomAlerts(): Promise<void> {
    const [ours, theirs] = await this.#both(
      (sql) => sql<{ key: string }[]>`select key from alerts where family is null order by id`,
    );
    const keys = new Set(theirs.map(({ key }) => key));
    for (const { key } of ours)
      if (keys.has(key)) this.#clash('alerts', phrase`The fleet has the alert ${quote(key)} too`);
  }
}
