import { join } from 'node:path';
import { AuditTrail } from '../features/audit/trail.js';
import { OperatorLog } from '../platform/log/operator-log.js';
import type { Core } from './core.js';

/** The audit trail, with the logins and the SysAdm server writing to it. */
export async function startAuditTrail(core: Core): Promise<AuditTrail> {
  const { store, machine, settings, log } = core;
  const operatorLog = new OperatorLog(log, settings);
  const spoolFile = join(settings.STATE_DIR, 'audit-spool.jsonl');
  const trail = new AuditTrail({ store, machine, settings, spoolFile, log }, operatorLog);
  await trail.start();
  core.auth.logins.trail = trail;
  core.sysadm.recordChangesIn(trail);
  core.lifecycle.onStop(async () => {
    await trail.stop();
    await operatorLog.close();
  });
  return trail;
}
