import type { UpdateSummary } from '../../../features/packages/update-check.js';

/** What `checkupdates` and `system-state` have in common. */
export function renderUpdates({ status, checkedAt, base, packages, securityFixes }: UpdateSummary): {
  status: string;
  last_check?: string;
} {
  if (status === 'checkingforupdates' || status === 'updaterunning' || checkedAt === undefined)
    return { status };
  return {
    status,
    last_check: new Date(checkedAt).toISOString(),
    // The original client calls this row "FreeBSD Security Updates", and installs it with `fbsdupdate`.
    ...(typeof base === 'string' && { security: { name: base || 'FreeBSD' } }),
    ...(packages && { packageupdate: { name: 'packages', count: String(packages) } }),
    ...(securityFixes && { security_fixes: String(securityFixes) }),
  };
}
