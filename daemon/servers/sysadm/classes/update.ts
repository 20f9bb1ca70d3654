import { z } from 'zod';
import { holdsLevel } from '../../../common/levels.js';
import { plainCommands } from '../../../platform/host/packages/steps/step.js';
import { findProgram } from '../../../platform/host/programs.js';
import type { Updates } from '../../../features/packages/updates.js';
import { action, type SysadmClass } from '../declare.js';
import { queuedReply, textFlag } from './job-replies.js';

const SCOPE_OF_TARGET = { pkgupdate: 'packages', fbsdupdate: 'base', fbsdupdatepkgs: 'all' } as const;

export function updateClass(updates: Updates): SysadmClass {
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
          const { checkedAt, endOfLife, ...status } = await (mayCheck
            ? updates.check(caller.username, force)
            : updates.status());
          const last_check = checkedAt === undefined ? undefined : new Date(checkedAt).toISOString();
          // The original manual has the time beside the result, and the original server within it.
          return { checkupdates: { ...status, last_check, end_of_life: endOfLife }, last_check };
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
          const job = await updates.start(SCOPE_OF_TARGET[target], caller.username, force);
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
    },
  };
}
