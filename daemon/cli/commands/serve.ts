import { SetupError } from '../../common/errors.js';
import { describeGroups } from '../../platform/config/groups.js';
import type { Command, Invocation } from '../command.js';
import type { Report } from '../doctor/finding.js';

function describe({ message, remedy }: Report): string {
  return remedy === undefined ? message : `${message}. ${remedy}`;
}

async function check({ out, loadSettings }: Invocation): Promise<void> {
  const { settings, configFile, warnings: configWarnings } = loadSettings();
  const { checkStart } = await import('../doctor/start.js');
  const reports = await checkStart(settings);
  const textsOf = (wanted: string): string[] =>
    reports.filter(({ verdict }) => verdict === wanted).map(describe);
  const warnings = [...configWarnings, ...textsOf('warning')];
  for (const warning of warnings) out.note(warning);
  const problems = textsOf('problem');
  if (problems.length > 0) throw new SetupError(problems.join('. Also: '));

  const groups = { admin_groups: settings.ADMIN_GROUPS, audit_groups: settings.AUDIT_GROUPS };
  out.result({ ok: true, config_file: configFile ?? null, ...groups, warnings }, () => {
    out.line(describeGroups(settings));
    const caveat = textsOf('warning').length > 0 ? ' to start, in spite of the warnings above' : '';
    out.line(`${configFile ?? 'The settings'}: OK${caveat}`);
  });
}

export const command: Command = {
  summary: 'Run the daemon',
  details:
    '--check fails on whatever would stop a start. A daemon that has run before starts without its database, ' +
    'to raise the alarm, so for it such trouble is only a warning.',
  settings: 'all',
  flags: { check: { help: 'Check that the daemon can start, change nothing, and exit' } },
  async run(invocation) {
    if (invocation.flags.check) return check(invocation);
    const { serve } = await import('../../app/serve.js');
    return serve(invocation.loadSettings);
  },
};
