import type { Job, JobEvent } from '../../../features/jobs/types.js';
import { readFetchProgress } from '../../../platform/host/iohyve.js';
import { readAudit, readUpgradePlan } from '../../../platform/host/packages/reports.js';
import { GUEST_KIND, PACKAGE_KIND, UPDATE_KIND } from '../../../features/packages/kinds.js';

type Fields = Record<string, unknown>;

function packageFields(job: Job, output: string): Fields {
  const { action } = job.metadata;
  const fields = { action, pkg_log: output };
  if (job.outcome !== 'succeeded') return fields;
  if (action === 'pkg_check_upgrade')
    return { ...fields, updates_available: String(readUpgradePlan(output)) };
  if (action !== 'pkg_audit') return fields;
  const { vulnerable, impacted } = readAudit(output);
  return { ...fields, vulnerable_pkgs: vulnerable, impacts_pkgs: impacted };
}

function guestFields(job: Job, output: string): Fields {
  const { filename } = job.metadata;
  if (filename === undefined) return {};
  const progress = readFetchProgress(output);
  const percent = job.outcome === 'succeeded' ? 100 : progress?.percent;
  return {
    filename,
    percent_done: percent === undefined ? undefined : `${percent}%`,
    download_rate: progress?.rate,
  };
}

const FIELDS_BY_KIND = new Map<string | null, (job: Job, output: string) => Fields>([
  [PACKAGE_KIND, packageFields],
  [UPDATE_KIND, (_job, output) => ({ update_log: output })],
  [GUEST_KIND, guestFields],
]);

/** What a class adds to the events of its jobs. A plain job has none. */
export function classFields({ job, outputs }: JobEvent): Fields | undefined {
  const fields = FIELDS_BY_KIND.get(job.kind)?.(job, outputs.at(-1)?.text ?? '');
  return fields && { event_system: job.kind, ...fields };
}
