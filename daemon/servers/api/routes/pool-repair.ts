import { z } from 'zod';
import { Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import type { PoolRepair } from '../../../features/disks/replace/repair.js';
import type { Replacement, Replacements } from '../../../features/disks/replace/replacements.js';
import type { DiskRecord } from '../../../features/disks/types.js';
import type { DeviceChange } from '../../../platform/host/zpool/actions.js';
import { timestamp } from '../fields.js';
import type { Locale } from '../locale.js';
import { type Route, route } from '../route.js';
import { diskIdentity } from './disk-schemas.js';
import { amount, strings } from './pool-schemas.js';

const deviceName = z
  .string()
  .min(1)
  .max(1024)
  .regex(/^[^\0]*$/);
const obstacle = z.string().nullable();

const replacement = z
  .object({
    ...strings('id', 'pool', 'old_device', 'old_serial', 'new_device', 'new_serial', 'username'),
    state: z.enum(['starting', 'resilvering', 'finished', 'failed']),
    started_at: timestamp,
    ended_at: timestamp.nullable(),
    item_id: z.int().nullable(),
    point_id: z.int().nullable(),
    stock: z.enum(['untouched', 'pending', 'taken', 'none_left']).describe('pending waits for the database'),
    boot_steps: z.array(z.string()).describe('What the new disk of a boot pool still needs'),
  })
  .meta({ title: 'Replacement' });

const repairState = z
  .object({
    devices: z.array(
      z.object({
        name: z.string(),
        disk: diskIdentity.nullable(),
        obstacles: z
          .object({ replace: obstacle, online: obstacle, offline: obstacle, detach: obstacle })
          .describe('Why each action would be refused, or null'),
      }),
    ),
    replacements: z.array(replacement).describe('The newest first'),
  })
  .meta({ title: 'PoolRepair' });

const replaceOptions = z
  .object({
    device: z.string(),
    disk: diskIdentity.nullable(),
    needed_bytes: amount.nullable(),
    spares: z
      .array(
        z.object({
          ...strings('item', 'point'),
          item_id: z.int(),
          point_id: z.int(),
          quantity: z.int(),
          size_bytes: amount.nullable(),
          large_enough: z.boolean().nullable(),
        }),
      )
      .nullable()
      .describe('In stock. Null while the database is down'),
    unused: z.array(
      z.object({
        ...strings('path', 'disk_id', 'model', 'serial', 'contents'),
        kind: z.enum(['disk', 'partition', 'hot_spare']),
        size_bytes: amount,
        large_enough: z.boolean(),
      }),
    ),
    boot_steps: z.array(z.string()),
  })
  .meta({ title: 'ReplaceOptions' });

const replaceOrder = z.strictObject({
  old_device: deviceName.describe("Its name in zpool status, or its disk's serial number"),
  new_device: deviceName.describe('A disk, a partition, or a file for a pool of files'),
  item_id: z.int().min(1).optional().describe('With point_id, the spare whose stock goes down by one'),
  point_id: z.int().min(1).optional(),
  force_serial: deviceName
    .optional()
    .describe("The new disk's serial number, or without one its path, to overwrite its data"),
  dry_run: z.boolean().default(false).describe('Make every check, and change nothing'),
});

const CHANGES: Readonly<Record<DeviceChange, string>> = {
  online: 'Bring a device of a pool back online',
  offline: 'Take a device of a pool offline, unless it has the last good copy',
  detach: 'Detach a device from a mirror, unless it has the last good copy',
};

function identityOf(record: DiskRecord | undefined): z.infer<typeof diskIdentity> | null {
  if (record === undefined) return null;
  const { id, model, serial, slot, path, size_bytes, missing_since } = record;
  return { id, model, serial, slot, path, size_bytes, missing_since };
}

function render({ spare, boot_steps, ...rest }: Replacement, locale: Locale): z.infer<typeof replacement> {
  return {
    ...rest,
    item_id: spare?.item_id ?? null,
    point_id: spare?.point_id ?? null,
    boot_steps: boot_steps.map((step) => locale.text(step)),
  };
}

export function poolRepairRoutes(repair: PoolRepair, replacements: Replacements): Route[] {
  return [
    route({
      method: 'GET',
      path: '/api/pools/{pool}/repair',
      level: 'audit',
      summary: "A pool's disks with what may be done to each, and its replacements",
      response: repairState,
      refusals: ['conflict'],
      async handle({ params, locale }) {
        const devices = (await repair.members(params.pool)).map(({ name, disk, obstacles }) => {
          const why = (action: keyof typeof obstacles): string | null =>
            locale.text(obstacles[action] ?? '') || null;
          return {
            name,
            disk: identityOf(disk),
            obstacles: {
              replace: why('replace'),
              online: why('online'),
              offline: why('offline'),
              detach: why('detach'),
            },
          };
        });
        return {
          devices,
          replacements: replacements.ofPool(params.pool).map((each) => render(each, locale)),
        };
      },
    }),
    route({
      method: 'GET',
      path: '/api/pools/{pool}/replace_options',
      level: 'audit',
      summary: 'The spares in stock and the unused disks that could replace a device',
      query: z.object({ device: deviceName }),
      response: replaceOptions,
      refusals: ['conflict'],
      async handle({ params, query, locale }) {
        const { device, disk, neededBytes, spares, candidates, bootSteps } = await repair.options(
          params.pool,
          query.device,
        );
        return {
          device,
          disk: identityOf(disk),
          needed_bytes: neededBytes,
          spares: spares ?? null,
          unused: candidates,
          boot_steps: bootSteps.map((step) => locale.text(step)),
        };
      },
    }),
    route({
      method: 'POST',
      path: '/api/pools/{pool}/replace',
      level: 'admin',
      summary: 'Replace a device of a pool, and take its spare from stock',
      body: replaceOrder,
      response: replacement,
      refusals: ['conflict', 'failedDependency'],
      audit: { show: ['force_serial'] },
      async handle({ params, body, caller, locale }) {
        const { item_id, point_id } = body;
        if ((item_id === undefined) !== (point_id === undefined))
          throw new Refusal('invalid', phrase`To take a spare from stock, give both item_id and point_id`);
        const started = await repair.replace(params.pool, {
          oldDevice: body.old_device,
          newDevice: body.new_device,
          forceSerial: body.force_serial,
          spare: item_id === undefined || point_id === undefined ? null : { item_id, point_id },
          username: caller.username,
          isDryRun: body.dry_run,
        });
        return render(started, locale);
      },
    }),
    ...(['online', 'offline', 'detach'] as const).map((change) =>
      route({
        method: 'POST',
        path: `/api/pools/{pool}/${change}`,
        level: 'admin',
        summary: CHANGES[change],
        body: z.strictObject({ device: deviceName }),
        refusals: ['conflict', 'failedDependency'],
        handle: ({ params, body }) => repair.change(params.pool, change, body.device),
      }),
    ),
  ];
}
