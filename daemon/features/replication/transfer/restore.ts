// Brings a copy back. The order's source is the copy, and its target a dataset under a temporary name, so that no
// task takes a half restored dataset for the real one. Ordered again, a restore that was cut off goes on.
import { readdir } from 'node:fs/promises';
import { errorCode, errorMessage } from '../../../common/errors.js';
import { setProperties } from '../../../platform/host/zfs/changes.js';
import { runZfs, ZfsError } from '../../../platform/host/zfs/host.js';
import { COPY_PROPERTY, listDatasets, readProperties } from '../../../platform/host/zfs/listing.js';
import { checked, isWithin, parentOf } from '../../../platform/host/zfs/names.js';
import { renameDataset } from '../../../platform/host/zfs/rename.js';
import { describeSource } from '../../snapshots/describe-target.js';
import type { Outcome } from '../../snapshots/types.js';
import { describeConflict, isSetAside } from './conflicts.js';
import type { Context } from './context.js';
import type { Keeper } from './deliver.js';
import { deliverAll } from './deliver-all.js';
import type { RestoreOptions } from './order.js';
import { Placeholders } from './placeholders.js';
import { type DatasetPlan, planAll, type SourceDataset } from './plan.js';
import type { PropertyRecord } from './properties.js';
import { survey } from './survey.js';

/** A restore changes nothing on the copy. */
const NO_KEEPER: Keeper = {
  canSendRanges: true,
  hold: () => Promise.resolve(new Set()),
  advance: () => Promise.resolve(),
};

function positionOf({ snapshots }: SourceDataset, label: string | null): number {
  let position = snapshots.length - 1;
  while (position >= 0 && label !== null && snapshots.at(position)?.label !== label) position--;
  return position;
}

export async function restore(context: Context, options: RestoreOptions): Promise<Outcome> {
  const { order, ends } = context;
  const { dataset: root, copy: staging } = order.definition;
  const seen = await survey(context);
  // A plain dataset that took on the encryption of the target comes back plain.
  const isRaw = (name: string): boolean =>
    seen.sources.some((each) => each.name === name && each.raw && each.record.raw);
  const sources = seen.sources
    .filter(({ name }) => !isSetAside(name, root))
    .map((source) => {
      const raw = source.raw && source.record.raw;
      return { ...source, raw, isPlainBelowRaw: !source.raw && isRaw(parentOf(source.name)) };
    });
  const plans = planAll(sources, seen.targets, ends.canSendRaw, (plan): DatasetPlan => {
    const end = positionOf(plan.source, options.snapshot) + 1;
    if (end === 0) context.note(`Left out ${plan.source.name}, which has no such snapshot`);
    const isWhole = options.history || plan.resumes;
    return { ...plan, end, start: isWhole ? plan.start : Math.max(plan.start, end - 1) };
  });
  if (plans.length === 0)
    throw new Error(`${root} has no snapshot${options.snapshot === null ? '' : ` ${options.snapshot}`}`);

  const placeholders = new Placeholders(ends.target, order.tag);
  const results = await deliverAll(context, plans, { keeper: NO_KEEPER, placeholders });
  const faults = results.flatMap(({ plan, base, conflict, error }) => {
    if (base !== undefined && base.source.txg !== plan.source.snapshots.at(plan.end - 1)?.txg && plan.end > 0)
      return `${plan.source.copy} is past that snapshot already`;
    return error ?? plan.encryptionFault ?? (conflict ? describeConflict(conflict) : []);
  });
  if (faults.length > 0) {
    const advice = `Order the restore again to go on, or give it up with: zfs destroy -r '${staging}'`;
    return { ok: false, error: [...faults, advice].join('\n'), retry: false };
  }

  await renameDataset(ends.target, staging, options.to);
  const records = new Map(
    plans.map(({ source }) => [options.to + source.name.slice(root.length), source.record]),
  );
  const locked = new Map<string, string>();
  for (const { name, type } of await listDatasets(ends.target, options.to, ['type'])) {
    await applyRecord(context, name, records.get(name), type === 'volume');
    if (type !== 'volume') await putInPlace(context, name, records.get(name), options.mount, locked);
  }
  return { ok: true, message: `Restored ${describeSource(order.definition)} as ${options.to}` };
}

async function trySetting(
  { ends, note }: Context,
  name: string,
  property: string,
  value: string,
): Promise<void> {
  await setProperties(ends.target, name, { [property]: value }).catch((error: unknown) => {
    if (!(error instanceof ZfsError)) throw error;
    note(`Cannot set ${property} on ${name}: ${errorMessage(error)}`);
  });
}

/** Takes the safeguards off, and sets all but what could mount the dataset. */
async function applyRecord(
  context: Context,
  name: string,
  record: PropertyRecord | undefined,
  isVolume: boolean,
): Promise<void> {
  const { target } = context.ends;
  const { own = {}, inherited = {} } = record ?? {};
  for (const property of [COPY_PROPERTY, 'readonly'])
    await runZfs(target, ['inherit', property, checked(name)]);
  const present = Object.keys(inherited).length === 0 ? undefined : await readAll(context, name);
  const lacking = Object.entries(inherited).filter(([property, value]) => present?.get(property) !== value);
  for (const [property, value] of [...lacking, ...Object.entries(own)]) {
    if (isVolume || !['mountpoint', 'canmount'].includes(property))
      await trySetting(context, name, property, value);
  }
}

async function readAll(
  { ends }: Context,
  name: string,
): Promise<Map<string | undefined, string | undefined>> {
  const output = await runZfs(ends.target, ['get', '-Hp', '-o', 'property,value', 'all', checked(name)]);
  return new Map(
    output.split('\n').map((line) => [line.split('\t', 1)[0], line.slice(line.indexOf('\t') + 1)]),
  );
}

/** Why nothing may be mounted there, or undefined. The restore runs on the host that it restores to. */
async function findOccupant({ ends }: Context, name: string, path: string): Promise<string | undefined> {
  if (!path.startsWith('/')) return undefined;
  const rows = await listDatasets(ends.target, undefined, ['mountpoint', 'canmount', 'mounted']);
  const rival = rows.find(
    (row) =>
      row.mountpoint === path &&
      !isWithin(row.name, name) &&
      (row.canmount === 'on' || row.mounted === 'yes'),
  );
  if (rival !== undefined) return `${rival.name} has that mount point`;
  const entries = await readdir(path).catch((error: unknown) => (errorCode(error) === 'ENOENT' ? [] : ['']));
  return entries.length > 0 ? 'it holds files' : undefined;
}

/**
 * Gives it its mount point and mounts it, but never over files or another dataset.
 * `locked` collects, by mount point, those that wait for their key.
 */
async function putInPlace(
  context: Context,
  name: string,
  record: PropertyRecord | undefined,
  mounts: boolean,
  locked: Map<string, string>,
): Promise<void> {
  const { ends, note } = context;
  const { mountpoint, canmount = 'on' } = record?.own ?? {};
  // Some versions mount a dataset when its mount point is set.
  await trySetting(context, name, 'canmount', 'off');
  const occupant = mountpoint === undefined ? undefined : await findOccupant(context, name, mountpoint);
  if (occupant !== undefined)
    note(`${name} did not get its mount point ${mountpoint} back, since ${occupant}`);
  else if (mountpoint !== undefined) await trySetting(context, name, 'mountpoint', mountpoint);
  if (canmount === 'off') return;

  const columns = ['mountpoint', ...(ends.receiver.sendFlags.includes('w') ? ['keystatus'] : [])];
  const { mountpoint: path = '', keystatus } =
    (await readProperties(ends.target, [name], columns)).get(name) ?? {};
  const inTheWay = await findOccupant(context, name, path);
  await trySetting(context, name, 'canmount', inTheWay === undefined && mounts ? canmount : 'noauto');
  if (inTheWay !== undefined) note(`${name} is not mounted at ${path}, since ${inTheWay}`);
  else if (keystatus === 'unavailable') {
    locked.set(path, name);
    note(`${name} is locked. To open it: zfs mount -l '${name}'`);
  } else if (mounts && canmount === 'on' && path.startsWith('/')) {
    const [, above] = [...locked].find(([folder]) => isWithin(path, folder)) ?? [];
    if (above !== undefined)
      return note(
        `${name} is not mounted, since ${above} would hide it. Once that is open: zfs mount '${name}'`,
      );
    await runZfs(ends.target, ['mount', checked(name)]).catch((error: unknown) => {
      if (!/already mounted/.test(errorMessage(error))) note(`Cannot mount ${name}: ${errorMessage(error)}`);
    });
  }
}
