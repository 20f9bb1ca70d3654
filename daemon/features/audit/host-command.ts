import { userInfo } from 'node:os';
import { pino } from 'pino';
import type { Settings } from '../../platform/config/schema.js';
import { OperatorLog } from '../../platform/log/operator-log.js';
import type { Store } from '../../platform/store/store.js';
import { findOwnMachine } from '../machines/register.js';
import { describeError, tryHint } from './change.js';
import { redact, scrubText } from './redact.js';
import { storeRows, toRow } from './rows.js';
import { lineOf } from './trail.js';
import type { AuditDraft } from './types.js';

/** What a command is about to change. It may fill in the rest as it learns it. */
export interface HostChange {
  readonly action: string;
  readonly summary: string;
  object?: string;
  old?: object;
  new?: object;
}

async function record(
  store: Store,
  settings: Settings,
  change: HostChange,
  ending: Pick<AuditDraft, 'outcome' | 'reason'>,
): Promise<void> {
  const account = tryHint(() => userInfo().username) ?? `uid ${process.getuid?.()}`;
  const row = toRow({
    ...change,
    ...ending,
    kind: 'change',
    // Behind sudo, the person says more than root does.
    actor: { username: process.env.SUDO_USER ?? account, credential: `account:${account}`, level: 'admin' },
    address: 'this host',
    object: change.object && scrubText(change.object),
    old: change.old && redact(change.old),
    new: change.new && redact(change.new),
  });
  // Standard output belongs to the command, so the line goes to syslog alone.
  const toSyslog = {
    ...settings,
    LOG: 'stdout',
    SYSLOG_ALERTS: settings.LOG === 'syslog' || settings.SYSLOG_ALERTS,
  } as const;
  const log = new OperatorLog(pino({}, { write: () => undefined }), toSyslog);
  const { message, fields } = lineOf(row);
  log.write(row.outcome === 'succeeded' ? 'info' : 'warn', message, fields);
  await log.close();
  const machine = await findOwnMachine(store.sql, settings.STATE_DIR);
  await storeRows(store, machine?.id ?? 0, [JSON.stringify(row)], Infinity);
}

/** For a command that changes the database itself, and so passes no server. */
export async function auditHostCommand(
  store: Store,
  settings: Settings,
  change: HostChange,
  work: () => Promise<void>,
): Promise<void> {
  try {
    await work();
  } catch (error) {
    await record(store, settings, change, describeError(error, {})).catch(() => undefined);
    throw error;
  }
  await record(store, settings, change, { outcome: 'succeeded' });
}
