import type { Command } from '../../command.js';
import { connected } from '../../connection.js';
import { printPrunePlan } from '../../preserver/schedules.js';
import { findTask } from '../../preserver/tasks.js';

export const command: Command = {
  summary: "Let a dataset's schedule prune snapshots that another tool made",
  details:
    "The pattern is such as 'autosnap_*'. It shows what would become of them, and changes nothing without --confirm.",
  args: '<dataset> <pattern>',
  flags: { confirm: { value: 'CODE', help: 'Adopt them; the preview gives the code' } },
  run: connected(({ out, flags }, word: string, pattern: string) => async (client) => {
    const { id } = await findTask(client, 'snapshot_schedules', word);
    const confirm = typeof flags.confirm === 'string' ? flags.confirm : undefined;
    const plan = await client.api('POST', `/api/snapshot_schedules/${id}/adopt`, { pattern, confirm });
    out.result(plan, () => {
      if (plan.adopted)
        return out.line(`Adopted ${plan.matched}. The next run will destroy ${plan.next_run_destroys}`);
      if (plan.matched === 0) return out.line('No snapshot that is free to adopt matches the pattern');
      printPrunePlan(out, plan);
      out.line(`To adopt the ${plan.matched} that match, repeat this with --confirm ${plan.confirm}`);
    });
  }),
};
