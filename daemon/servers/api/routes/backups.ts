import { open } from 'node:fs/promises';
import { z } from 'zod';
import { Refusal } from '../../../common/errors.js';
import { phrase, quote } from '../../../common/phrase.js';
import type { BackupSchedule } from '../../../features/backups/backup-schedule.js';
import { BACKUP_REASONS, type KeptBackup } from '../../../platform/store/backup/catalog.js';
import { download, type Route, route } from '../route.js';

const backupSchema = z
  .object({
    name: z.string(),
    path: z.string(),
    reason: z.enum(BACKUP_REASONS),
    created_at: z.int(),
    size: z.int(),
  })
  .meta({ title: 'Backup' });

const listSchema = z
  .object({
    folder: z.string(),
    frequency: z.string(),
    next_run: z.int().nullable(),
    last_success: z.int().nullable(),
    last_error: z.string().nullable(),
    overdue: z.boolean(),
    backups: z.array(backupSchema),
  })
  .meta({ title: 'BackupList' });

function viewBackup({ name, path, reason, created, bytes }: KeptBackup): z.infer<typeof backupSchema> {
  return { name, path, reason, created_at: Math.floor(created.getTime() / 1000), size: bytes };
}

export function backupRoutes(schedule: BackupSchedule): Route[] {
  return [
    route({
      method: 'GET',
      path: '/api/backups/',
      level: 'admin',
      summary: 'List the backups that the daemon keeps of its own data, the newest first',
      response: listSchema,
      async handle() {
        const backups = (await schedule.list()).map(viewBackup);
        const { folder, frequency, nextRun, last, failure, isOverdue } = schedule.status;
        return {
          folder,
          frequency,
          next_run: nextRun,
          last_success: last === undefined ? null : viewBackup(last).created_at,
          last_error: failure ?? null,
          overdue: isOverdue,
          backups,
        };
      },
    }),
    route({
      method: 'POST',
      path: '/api/backups/',
      level: 'admin',
      summary: 'Save a backup in BACKUP_DIR now',
      status: 201,
      response: backupSchema,
      refusals: ['conflict', 'failedDependency'],
      handle: async () => viewBackup(await schedule.takeNow()),
    }),
    route({
      method: 'POST',
      path: '/api/backups/{name}/download',
      level: 'admin',
      summary: 'Download a kept backup',
      produces: ['application/gzip'],
      async handle({ params: { name } }) {
        const backup = (await schedule.list()).find((kept) => kept.name === name);
        if (backup === undefined) throw new Refusal('notFound', phrase`No backup is named ${quote(name)}`);
        return download(name, 'application/gzip', (await open(backup.path)).createReadStream());
      },
    }),
  ];
}
