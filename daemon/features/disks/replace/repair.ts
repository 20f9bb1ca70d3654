import { randomUUID } from 'node:crypto';
import { errorMessage, Refusal } from '../../../common/errors.js';
import { type Phrase, phrase, quote } from '../../../common/phrase.js';
import { ProgramFailed, ProgramTimedOut } from '../../../platform/host/run.js';
import { changeDevice, type DeviceChange, replaceDevice } from '../../../platform/host/zpool/actions.js';
import { readPools } from '../../../platform/host/zpool/read.js';
import { lastPathOf, type Vdev, vdevsOf } from '../../../platform/host/zpool/tree.js';
import type { PoolReading } from '../../../platform/host/zpool/types.js';
import type { LocalCopy } from '../../../platform/store/local-copy.js';
import { type PoolControl, refuseAsZpool } from '../../health/pools/control.js';
import type { SystemState, SystemStateSource } from '../../health/types.js';
import type { DiskLister, HostListing } from '../lister.js';
import { diskOf, isWorking } from '../membership.js';
import type { DiskRegistry } from '../registry.js';
import type { DiskRecord } from '../types.js';
import { bootSteps, isBootPool } from './boot.js';
import { type Candidate, candidatesFor, obstaclesOf, workingMember } from './guide.js';
import { checkNewDevice, type Host } from './new-device.js';
import { obstacleTo } from './redundancy.js';
import type { Replacement, Replacements } from './replacements.js';
import { neededSize } from './sizes.js';
import { judgeSpares, type Spare, type SpareStock, type StockPlace } from './stock.js';

const VIEW_MAX_AGE_MS = 5000;

export interface RepairDeps {
  readonly system: SystemStateSource;
  readonly pools: PoolControl;
  readonly registry: DiskRegistry;
  readonly lister: DiskLister;
  readonly stock: SpareStock;
  readonly replacements: Replacements;
  readonly local: Pick<LocalCopy, 'flush'>;
  readonly settings: { readonly ZPOOL_TIMEOUT_SECONDS: number };
}

export interface ReplaceOrder {
  readonly oldDevice: string;
  readonly newDevice: string;
  readonly forceSerial: string | undefined;
  readonly spare: StockPlace | null;
  readonly username: string;
  readonly isDryRun: boolean;
}

export interface MemberView {
  readonly name: string;
  readonly disk: DiskRecord | undefined;
  readonly obstacles: ReturnType<typeof obstaclesOf>;
}

export interface ReplaceOptions {
  readonly device: string;
  readonly disk: DiskRecord | undefined;
  readonly neededBytes: number | null;
  /** Undefined while the database is down. */
  readonly spares: readonly Spare[] | undefined;
  readonly candidates: readonly Candidate[];
  readonly bootSteps: readonly Phrase[];
}

interface View extends Host {
  readonly listing: HostListing;
  readonly state: SystemState;
  readonly pool: PoolReading;
}

/** By its name in `zpool status`, its path, or the id or serial number of its disk. */
function findMember({ pool, records }: View, name: string): Vdev {
  const leaves = vdevsOf(pool.devices).filter(({ device }) => device.leaf);
  // A hot spare that is in use has a second row under `spares`.
  const members = leaves.filter(({ device }) => device.role !== 'spares' || device.state !== 'INUSE');
  const isNamed = ({ device }: Vdev): boolean => {
    const disk = diskOf(records, pool.name, device);
    return [`/dev/${device.name}`, lastPathOf(device), disk?.id, disk?.serial || undefined].includes(name);
  };
  const exact = members.filter(({ device }) => device.name === name);
  const [member, other] = exact.length > 0 ? exact : members.filter(isNamed);
  if (member === undefined) {
    const extra = { devices: members.map(({ device }) => device.name) };
    throw new Refusal('notFound', phrase`Pool ${pool.name} has no device ${quote(name, 300)}`, { extra });
  }
  if (other)
    throw new Refusal(
      'conflict',
      phrase`${quote(name)} fits both ${member.device.name} and ${other.device.name}. Give the id`,
    );
  return member;
}

function requireAllowed(change: DeviceChange | 'replace', vdev: Vdev, { pool, state }: View): void {
  const isReadOnly = state.pools.some(({ name, read_only }) => name === pool.name && read_only);
  const obstacle = isReadOnly
    ? phrase`Pool ${pool.name} is imported read-only`
    : obstacleTo(change, vdev, pool);
  if (obstacle) throw new Refusal('conflict', obstacle);
}

/** Leads from a failed disk to a whole pool. Every check comes before the first change. */
export class PoolRepair {
  readonly #deps: RepairDeps;
  #changing: Promise<unknown> = Promise.resolve();

  constructor(deps: RepairDeps) {
    this.#deps = deps;
  }

  /** The disks of a pool, with what may be done to each. */
  async members(name: string): Promise<MemberView[]> {
    const { pool, records } = await this.#lastView(name);
    return vdevsOf(pool.devices)
      .filter(({ device }) => device.leaf)
      .map((vdev) => ({
        name: vdev.device.name,
        disk: diskOf(records, name, vdev.device),
        obstacles: obstaclesOf(vdev, pool),
      }));
  }

  async options(name: string, device: string): Promise<ReplaceOptions> {
    const view = await this.#lastView(name);
    const { pool, records, listing, state } = view;
    const old = findMember(view, device);
    const [neededBytes, stock] = await Promise.all([
      neededSize(name, old, records, listing),
      this.#deps.stock.list(),
    ]);
    return {
      device: old.device.name,
      disk: diskOf(records, name, old.device),
      neededBytes,
      spares: stock && judgeSpares(stock, neededBytes, records),
      candidates: candidatesFor(view, pool, neededBytes),
      bootSteps: isBootPool(state, name) ? bootSteps(workingMember(view, old), undefined) : [],
    };
  }

  replace(name: string, order: ReplaceOrder): Promise<Replacement> {
    const { stock, replacements, local, system } = this.#deps;
    return this.#inTurn(async () => {
      const view = await this.#freshView(name);
      const { pool, records, listing, state } = view;
      const old = findMember(view, order.oldDevice);
      requireAllowed('replace', old, view);
      const neededBytes = await neededSize(name, old, records, listing);
      const device = await checkNewDevice(view, {
        pool,
        old,
        neededBytes,
        name: order.newDevice,
        forceSerial: order.forceSerial,
      });
      if (order.spare) await stock.require(order.spare);

      const replacement: Replacement = {
        id: randomUUID(),
        pool: name,
        old_device: lastPathOf(old.device),
        old_serial: diskOf(records, name, old.device)?.serial ?? '',
        new_device: device.path,
        new_serial: device.serial,
        state: 'starting',
        started_at: Math.floor(Date.now() / 1000),
        ended_at: null,
        username: order.username,
        spare: order.spare,
        stock: 'untouched',
        boot_steps: isBootPool(state, name) ? bootSteps(workingMember(view, old), device.located) : [],
      };
      if (order.isDryRun) return replacement;
      const started = await replacements.run(replacement, async () => {
        await local.flush();
        try {
          await replaceDevice(name, old.device.name, device.path, device.overwrites);
          return 'accepted';
        } catch (error) {
          if (error instanceof ProgramFailed && error.result.stderr.includes('too small'))
            throw new Refusal('conflict', error.message, { extra: { reason: 'too_small' } });
          return error instanceof ProgramTimedOut ? 'unknown' : refuseAsZpool(error);
        }
      });
      await system.refresh();
      return started;
    });
  }

  change(name: string, change: DeviceChange, device: string): Promise<void> {
    return this.#inTurn(async () => {
      const view = await this.#freshView(name);
      const vdev = findMember(view, device);
      requireAllowed(change, vdev, view);
      await changeDevice(change, name, vdev.device.name).catch(refuseAsZpool);
      if (change !== 'online') return void (await this.#deps.system.refresh());
      // zpool only warns when the device cannot be opened.
      const after = (await this.#freshView(name)).pool.devices.find((each) => each.name === vdev.device.name);
      if (after && !isWorking(after))
        throw new Refusal(
          'failedDependency',
          phrase`${after.name} is still ${after.state}. Check its cable, or replace it`,
        );
    });
  }

  /** Two changes that are each safe need not be so together. */
  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#changing.then(work);
    this.#changing = result.catch(() => undefined);
    return result;
  }

  async #lastView(name: string): Promise<View> {
    await this.#deps.pools.find(name);
    await this.#deps.lister.update(VIEW_MAX_AGE_MS);
    const state = await this.#deps.pools.state();
    return this.#viewOf(name, state, state.pools);
  }

  /** The monitor goes on with its last answer when `zpool` is slow, and that must not decide a change. */
  async #freshView(name: string): Promise<View> {
    const { system, pools, lister, settings } = this.#deps;
    const state = await system.refresh();
    await pools.find(name);
    await lister.update(0);
    if (lister.error !== '') throw new Refusal('failedDependency', lister.error);
    const readings = await readPools(settings.ZPOOL_TIMEOUT_SECONDS * 1000).catch((error: unknown) => {
      throw new Refusal('failedDependency', errorMessage(error), { cause: error });
    });
    if (readings.some(({ has_status }) => !has_status))
      throw new Refusal('failedDependency', 'zpool status does not show every pool');
    return this.#viewOf(name, state, readings);
  }

  #viewOf(name: string, state: SystemState, pools: readonly PoolReading[]): View {
    const pool = pools.find((each) => each.name === name);
    if (pool === undefined) throw new Refusal('conflict', phrase`Pool ${name} is missing`);
    const { registry, lister } = this.#deps;
    return {
      pool,
      pools,
      state,
      records: registry.all(),
      listing: lister.listing,
      fileSystems: state.file_systems,
    };
  }
}
