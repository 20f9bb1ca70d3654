import type { ReplyOf } from '../../clients/library/operations.js';
import { formatAge, formatDuration } from '../../common/human.js';
import { type Cell, type Output, paint } from '../output.js';

type Updates = ReplyOf<'GET', '/api/updates/'>;

function printWaiting(out: Output, { base, packages, security_fixes: fixes, security_error }: Updates): void {
  if (packages === null) return;
  const kindOf = (isFix: boolean, action: string): Cell => (isFix ? paint('red', 'security') : action);
  const rows = packages
    .toSorted((a, b) => Number(b.security) - Number(a.security))
    .map(({ name, installed, available, security, action }) => [
      name,
      installed ?? '-',
      available ?? '-',
      kindOf(security, action),
    ]);
  if (base !== null) rows.unshift(['FreeBSD base system', '-', base, kindOf(true, '')]);
  if (rows.length === 0) return out.line(paint('green', 'No updates are waiting.'));
  out.table(['NAME', 'INSTALLED', 'AVAILABLE', 'KIND'], rows);
  const count = `${security_error === null ? '' : 'at least '}${fixes}`;
  out.line(`Waiting: ${rows.length}. Security fixes: ${count}. To install: deckhand updates apply`);
}

export function printReboot(out: Output, { reboot_required: isDue, reboot_error: error }: Updates): void {
  if (isDue === null) out.line(paint('yellow', `It is unknown whether a reboot is due: ${error}`));
  if (isDue) out.line(paint('yellow', 'A reboot is due: deckhand reboot'));
}

export function printUpdates(out: Output, updates: Updates): void {
  const { status, job_id: jobId, checked_at: checkedAt, error } = updates;
  if (jobId !== null)
    out.line(`${status === 'updaterunning' ? 'An update' : 'A check'} is under way: deckhand logs ${jobId}`);
  if (status === 'updaterunning') return;
  if (checkedAt === null && jobId === null)
    out.line('It is unknown what waits. To find out: deckhand updates check');
  if (error !== null) {
    out.line(paint('red', 'The check failed, so it is unknown what waits:'));
    for (const line of error.split('\n')) out.line(line);
  }
  printWaiting(out, updates);
  const warn = (text: string): void => out.line(paint('yellow', text));
  if (updates.security_error !== null)
    warn(`It is unknown which packages need a security fix: ${updates.security_error}`);
  if (updates.held_back.length > 0) warn(`Held back: ${updates.held_back.join(', ')}`);
  if (updates.unfixed.length > 0) warn(`Vulnerable, with no update: ${updates.unfixed.join(', ')}`);
  if (updates.end_of_life !== null) warn(`${updates.end_of_life} is past its end of life.`);
  printReboot(out, updates);
  if (checkedAt !== null) out.line(paint('dim', `Checked ${formatAge(checkedAt)}`));
}

export function printSettings(out: Output, settings: ReplyOf<'GET', '/api/updates/settings'>): void {
  const { check_frequency: frequency, next_check: next, snapshot, keep } = settings;
  const when =
    next === null
      ? 'only by hand'
      : `${frequency}, next in ${formatDuration(Math.max(0, next - Date.now() / 1000))}`;
  out.table(
    [],
    [
      ['Check', when],
      ['Snapshot first', snapshot ? `yes, keeping the last ${keep}` : 'no'],
    ],
  );
}
