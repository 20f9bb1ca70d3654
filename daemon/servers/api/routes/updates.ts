import { z } from 'zod';
import { toJobObject } from '../../../features/jobs/model.js';
import { countSecurityFixes, UPDATE_STATES } from '../../../features/packages/update-check.js';
import type { UpdateServices } from '../../../features/packages/update-services.js';
import { MAX_KEPT } from '../../../features/packages/update-settings.js';
import type { UpdateStatus } from '../../../features/packages/updates.js';
import { CHANGE_ACTIONS } from '../../../platform/host/packages/plans.js';
import { timestamp } from '../fields.js';
import { type Answer, type Route, route } from '../route.js';
import { jobSchema } from './job-schemas.js';

const choices = {
  check_frequency: z
    .string()
    .max(200)
    .describe('Such as daily@6, or cron. With manual there is no scheduled check and no alert'),
  snapshot: z.boolean().describe('Save a root on ZFS before each update'),
  keep: z.int().min(1).max(MAX_KEPT).describe('How many of those boot environments or snapshots stay'),
};

const settingsSchema = z
  .object({ ...choices, next_check: timestamp.nullable() })
  .meta({ title: 'UpdateSettings' });

const statusSchema = z
  .object({
    status: z.enum(UPDATE_STATES),
    job_id: z.int().nullable().describe('The check or the update that is queued or running'),
    checked_at: timestamp.nullable(),
    check_job_id: z.int().nullable(),
    error: z.string().nullable().describe('Why the last check failed'),
    base: z.string().nullable().describe("The patch level of FreeBSD's base system that waits"),
    packages: z
      .array(
        z.object({
          name: z.string(),
          action: z.enum(CHANGE_ACTIONS),
          installed: z.string().nullable(),
          available: z.string().nullable(),
          security: z.boolean(),
        }),
      )
      .nullable()
      .describe('Null while that is unknown'),
    security_fixes: z.int().nullable(),
    security_error: z.string().nullable().describe('Why there may be more security fixes than are marked'),
    held_back: z.array(z.string()).describe('They have a newer version, which an update would not install'),
    unfixed: z.array(z.string()).describe('They are vulnerable, and an update would not change them'),
    end_of_life: z.string().nullable(),
    reboot_required: z.boolean().nullable(),
    reboot_error: z.string().nullable(),
  })
  .meta({ title: 'Updates' });

function viewStatus(known: UpdateStatus): Answer<z.infer<typeof statusSchema>> {
  const { status, job, check, needsReboot, rebootError } = known;
  const findings = check?.findings;
  return {
    status,
    job_id: job?.id ?? null,
    checked_at: check === undefined ? null : check.checkedAt / 1000,
    check_job_id: check?.jobId ?? null,
    error: check?.status === 'checkfailed' ? (check.error ?? check.details.slice(-1000)) : null,
    base: findings?.base ?? null,
    packages: findings?.packages ?? null,
    security_fixes: findings === undefined ? null : countSecurityFixes(findings),
    security_error: findings?.securityError ?? null,
    held_back: findings?.heldBack ?? [],
    unfixed: findings?.unfixed ?? [],
    end_of_life: check?.endOfLife ?? null,
    reboot_required: needsReboot,
    reboot_error: rebootError ?? null,
  };
}

/** `services` refuses on a host whose packages the daemon does not manage. */
export function updateRoutes(services: () => UpdateServices): Route[] {
  const viewSettings = (): z.infer<typeof settingsSchema> => {
    const { settings } = services();
    return { ...settings.choices, next_check: settings.nextCheck };
  };
  return [
    route({
      method: 'GET',
      path: '/api/updates/',
      level: 'audit',
      summary: 'What the last check found, and whether a reboot is due',
      response: statusSchema,
      refusals: ['notImplemented'],
      handle: async () => viewStatus(await services().updates.status()),
    }),
    route({
      method: 'POST',
      path: '/api/updates/check',
      level: 'admin',
      summary: 'Check for updates',
      status: 202,
      response: jobSchema,
      refusals: ['notImplemented', 'failedDependency'],
      handle: async ({ caller }) => toJobObject(await services().updates.startCheck(caller.username)),
    }),
    route({
      method: 'POST',
      path: '/api/updates/apply',
      level: 'admin',
      summary: 'Install updates',
      body: z
        .strictObject({
          scope: z.enum(['all', 'packages', 'base']).default('all'),
          snapshot: z.boolean().optional().describe("In place of the host's setting"),
          force: z.boolean().default(false).describe('Allow the removal of what the daemon runs on'),
        })
        .prefault({}),
      status: 202,
      response: jobSchema,
      refusals: ['notImplemented', 'conflict', 'failedDependency'],
      audit: { show: ['scope'] },
      handle: async ({ body, caller }) => toJobObject(await services().updates.start(body, caller.username)),
    }),
    route({
      method: 'GET',
      path: '/api/updates/history',
      level: 'audit',
      summary: "The jobs of the host's last 50 updates, the newest first",
      response: z.object({ jobs: z.array(jobSchema) }),
      refusals: ['notImplemented'],
      handle: async () => ({ jobs: (await services().logs.list()).map(toJobObject) }),
    }),
    route({
      method: 'GET',
      path: '/api/updates/settings',
      level: 'audit',
      summary: 'When the host checks for updates, and what it saves before installing them',
      response: settingsSchema,
      refusals: ['notImplemented'],
      handle: viewSettings,
    }),
    route({
      method: 'PATCH',
      path: '/api/updates/settings',
      level: 'admin',
      summary: 'Change the settings of updates',
      body: z.strictObject(choices).partial(),
      response: settingsSchema,
      refusals: ['notImplemented'],
      audit: { show: ['check_frequency'] },
      async handle({ body }) {
        await services().watch.changeSettings(body);
        return viewSettings();
      },
    }),
  ];
}
