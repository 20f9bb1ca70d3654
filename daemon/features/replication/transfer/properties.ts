// The source's properties are stored on the copy as JSON and not applied: a quota would make receiving fail, and a
// mount point or share would take effect on the target.
import { setProperties } from '../../../platform/host/zfs/changes.js';
import {
  inCommandLines,
  runZfs,
  streamZfs,
  tolerate,
  type ZfsHost,
} from '../../../platform/host/zfs/host.js';
import { checked } from '../../../platform/host/zfs/names.js';
import type { Ends } from './ends.js';

const RECORD_PROPERTY = 'deckhand:properties';
/** Older ZFS takes 1,024 bytes in a value. */
const CHUNK_LENGTH = 1000;

/** These come with the stream, or are this program's own. */
const NOT_RECORDED = /^(volsize|version|keyformat|pbkdf2iters|deckhand:(copy|schedule|properties.*))$/;

type Values = Record<string, string>;

export interface SetProperties {
  /** Set on the dataset itself, by hand or by a stream. */
  readonly own: Values;
  readonly inherited: Values;
}

export interface PropertyRecord extends SetProperties {
  /** Whether the dataset went raw. A copy that did not may still have the encryption of the place where it lies. */
  readonly raw: boolean;
}

/** All that are not at their default, by dataset. */
export async function readSetProperties(
  host: ZfsHost,
  rows: readonly { name: string }[],
): Promise<Map<string, SetProperties>> {
  const found = new Map<string, SetProperties>(rows.map(({ name }) => [name, { own: {}, inherited: {} }]));
  const get = ['get', '-Hp', '-o', 'name,property,source,value', '-s', 'local,received,inherited', 'all'];
  const read = async (names: readonly string[]): Promise<void> => {
    let last: [Values, string] | undefined;
    for await (const lines of streamZfs(host, [...get, ...names])) {
      for (const line of lines) {
        const [, name = '', property = '', source, value = ''] =
          /^([^\t]+)\t([a-z\d][a-z\d_:.-]*)\t(local|received|inherited)[^\t]*\t(.*)$/s.exec(line) ?? [];
        const values = found.get(name)?.[source === 'inherited' ? 'inherited' : 'own'];
        if (values !== undefined) [last, values[property]] = [[values, property], value];
        // A user property's value may have several lines.
        else if (last?.[1].includes(':')) last[0][last[1]] += `\n${line}`;
      }
    }
  };
  // One that was destroyed since the listing does not keep the others from being printed.
  for (const batch of inCommandLines([...found.keys()].map(checked)))
    await read(batch).catch(tolerate(undefined, 'missing'));
  return found;
}

function chunkName(index: number): string {
  return index === 0 ? RECORD_PROPERTY : `${RECORD_PROPERTY}.${index}`;
}

/** The pieces of the record that a copy has. */
export function storedChunks(properties: SetProperties | undefined): string[] {
  const chunks: string[] = [];
  for (let chunk; (chunk = properties?.own[chunkName(chunks.length)]) !== undefined;) chunks.push(chunk);
  return chunks;
}

/** Undefined for none, or for a damaged one. It may come from another machine, so only text is taken. */
export function parseRecord(chunks: readonly string[]): PropertyRecord | undefined {
  try {
    const { own, inherited, raw } = JSON.parse(chunks.join('')) as Record<string, object>;
    return { own: recordable(own ?? {}), inherited: recordable(inherited ?? {}), raw: Boolean(raw) };
  } catch {
    return undefined;
  }
}

function recordable(values: object): Values {
  const entries = Object.entries(values).filter(
    (entry): entry is [string, string] =>
      /^[a-z\d][a-z\d_:.-]*$/.test(entry[0]) && !NOT_RECORDED.test(entry[0]) && typeof entry[1] === 'string',
  );
  return Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** What the root inherits is kept too, since a restore may put it below another parent. */
export function recordOf(
  properties: SetProperties | undefined,
  { raw, isRoot }: { raw: boolean; isRoot: boolean },
): PropertyRecord {
  const { own = {}, inherited = {} } = properties ?? {};
  // A copy of a copy gets the record of the original.
  if (own['deckhand:copy'] !== undefined)
    return parseRecord(storedChunks(properties)) ?? { own: {}, inherited: {}, raw };
  const fromAbove = isRoot ? { ...inherited, mountpoint: undefined } : {};
  return { own: recordable(own), inherited: recordable(fromAbove), raw };
}

/** In ASCII on one line, which passes through any remote shell and can be cut anywhere. */
export function chunksOf(record: PropertyRecord): string[] {
  const text = JSON.stringify(record).replace(
    /[^ -~]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return text.match(new RegExp(`.{1,${CHUNK_LENGTH}}`, 'g')) ?? [];
}

/** Makes no call when the copy has them already. No chunks take the record off. */
export async function storeChunks(
  { target, receiver }: Ends,
  copy: string,
  chunks: readonly string[],
  stored: readonly string[],
): Promise<void> {
  const changed = chunks.flatMap((chunk, index) =>
    chunk === stored[index] ? [] : [[chunkName(index), chunk] as const],
  );
  await setProperties(target, copy, Object.fromEntries(changed), receiver);
  for (let index = stored.length - 1; index >= chunks.length; index--)
    await runZfs(target, ['inherit', chunkName(index), checked(copy)]);
}
