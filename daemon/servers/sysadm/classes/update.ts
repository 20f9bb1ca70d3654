import { z } from 'zod';
import { Refusal } from '../../../common/errors.js';
import { holdsLevel } from '../../../common/levels.js';
import { plainCommands } from '../../../platform/host/packages/steps/step.js';
import { findProgram } from '../../../platform/host/programs.js';
import { summarize } from '../../../features/packages/update-check.js';
import type { UpdateServices } from '../../../features/packages/update-services.js';
import type { Power } from '../../../features/system/power.js';
import { action, type SysadmClass } from '../declare.js';
import { queuedReply, textFlag } from './job-replies.js';
import { logActions } from './update-logs.js';
import { renderUpdates } from './update-replies.js';
import { settingsActions } from './update-settings.js';

const SCOPE_OF_TARGET = { pkgupdate: 'packages', fbsdupdate: 'base', fbsdupdatepkgs: 'all' } as const;

export function updateClass(services: UpdateServices, power: Pick<Power, 'shutDown'>): SysadmClass {
  const { updates } = services;
  return {
    path: 'sysadm/update',
    available: () => findProgram(updates.manager.program) !== undefined,
    actions: {
      checkupdates: action({
        level: 'audit',
        writes: false,
        input: z.object({ force: textFlag.default(false) }),
        async run({ force }, { caller }) {
          // A check is a job that runs as root, so other levels get the last result.
          const mayCheck = holdsLevel(caller.level, 'admin');
          const { status, check, job } = await (mayCheck
            ? updates.check(caller.username, force)
            : updates.status());
          const shown = job === undefined ? check : undefined;
          const summary = renderUpdates(summarize(status, shown));
          const checkupdates = {
            ...summary,
            details: shown?.details,
            end_of_life: shown?.endOfLife,
            error: shown?.error,
          };
          // The original manual has the time beside the result, and the original server within it.
          return { checkupdates, last_check: summary.last_check };
        },
      }),
      startupdate: action({
        level: 'admin',
        writes: true,
        input: z.object({
          target: z.enum(['pkgupdate', 'fbsdupdate', 'fbsdupdatepkgs']),
          force: textFlag.default(false),
        }),
        audit: { summary: 'Install updates' },
        async run({ target, force }, { caller }) {
          const job = await updates.start({ scope: SCOPE_OF_TARGET[target], force }, caller.username);
          return { startupdate: queuedReply({ ...job, commands: plainCommands(job.commands) }) };
        },
      }),
      stopupdate: action({
        level: 'admin',
        writes: true,
        input: z.object({}),
        audit: { summary: 'Stop an update' },
        async run(_input, { caller }) {
          const wasRunning = await updates.stop(caller.username);
          return { stopupdate: { result: wasRunning ? 'success' : 'error: no update is under way' } };
        },
      }),
      applyupdate: action({
        level: 'admin',
        writes: true,
        input: z.object({}),
        audit: { summary: 'Reboot to complete updates' },
        async run(_input, { caller }) {
          const { needsReboot, rebootError = 'No installed update waits for a reboot' } =
            await updates.status();
          if (!needsReboot)
            throw new Refusal(needsReboot === null ? 'failedDependency' : 'conflict', rebootError);
          await power.shutDown('reboot', { username: caller.username, force: false });
          return { applyupdate: { result: 'rebooting to complete updates' } };
        },
      }),
      // There is no upgrade to another release. The original client asks whenever its page opens.
      listbranches: action({
        level: 'audit',
        writes: false,
        input: z.object({}),
        run: () => ({ listbranches: {} }),
      }),
      ...settingsActions(services),
      ...logActions(services.logs),
    },
  };
}
