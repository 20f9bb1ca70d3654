import { createHash } from 'node:crypto';
import { type Phrase, phrase } from '../../common/phrase.js';
import type { Findings } from '../../platform/host/packages/findings.js';
import { readEndOfLife } from '../../platform/host/packages/reports.js';
import type { BuiltInAlert, Button, Paragraph, Raiser } from '../alerts/types.js';
import type { Job, Output } from '../jobs/types.js';
import { baseOutput, type Check, countSecurityFixes } from './update-check.js';

export const CHECK_ACTION = '__check_updates';

const END_OF_LIFE = 'EndOfLifeAlert';
const UPDATES = 'UpdatesAlert';
const CHECK_FAILED = 'UpdateCheckAlert';
const REBOOT = 'RebootRequiredAlert';
const MAX_NAMED = 50;

const CHECK_AGAIN: Button = { label: phrase`Check again`, action: CHECK_ACTION };

/** Only a freebsd-update that ran to its end tells. */
export async function reportEndOfLife(alerts: Raiser, job: Job, outputs: readonly Output[]): Promise<void> {
  const fetch = baseOutput(job, outputs);
  if (fetch === undefined || job.steps[fetch.step]?.exitCode !== 0) return;
  const release = readEndOfLife(fetch.text);
  if (release === undefined) return alerts.clear(END_OF_LIFE);
  await alerts.raise({
    key: END_OF_LIFE,
    severity: 'WARNING',
    message: phrase`${release} is past its end of life, and gets no more security fixes`,
    details: [phrase`Move to a supported release with freebsd-update upgrade.`],
    recovery: phrase`The host runs a supported release`,
  });
}

function listed(heading: Phrase, lines: readonly string[]): Paragraph[] {
  const shown = [...lines.slice(0, MAX_NAMED), ...(lines.length > MAX_NAMED ? ['…'] : [])];
  return lines.length === 0 ? [] : [heading, { preformatted: shown.join('\n') }];
}

function updatesAlert(findings: Findings): BuiltInAlert {
  const { packages, base } = findings;
  const linesOf = (areFixes: boolean): string[] =>
    packages
      .filter(({ security }) => security === areFixes)
      .map(({ name, installed, available }) => `${name} ${installed ?? '-'} -> ${available ?? '-'}`);
  const fixLines = [...(base === null ? [] : [`FreeBSD ${base}`]), ...linesOf(true)];
  const [count, fixes] = [packages.length + (base === null ? 0 : 1), countSecurityFixes(findings)];
  return {
    key: UPDATES,
    severity: fixes > 0 ? 'WARNING' : 'INFO',
    message:
      fixes > 0
        ? phrase`Updates are waiting: ${count}, of which security fixes: ${fixes}`
        : phrase`Updates are waiting: ${count}`,
    details: [
      ...listed(phrase`Security fixes:`, fixLines),
      ...listed(phrase`Other updates:`, linesOf(false)),
      phrase`Install them under Host, Updates in the console, or with deckhand updates apply.`,
    ],
    actions: [CHECK_AGAIN],
    data: { updates: count, security_fixes: fixes },
    // Each new security fix is worth a message, and other updates are not.
    cause: createHash('sha256').update(fixLines.join('\n')).digest('hex').slice(0, 16),
    recovery: phrase`No updates are waiting`,
  };
}

function unknownAlert(message: Phrase, error: string): BuiltInAlert {
  return {
    key: CHECK_FAILED,
    severity: 'WARNING',
    message,
    details: [{ preformatted: error }],
    actions: [CHECK_AGAIN],
    recovery: phrase`The check for updates works again`,
  };
}

export function reportFailedCheck(alerts: Raiser, error: string): Promise<void> {
  return alerts.raise(unknownAlert(phrase`The check for updates failed, so it is unknown what waits`, error));
}

/** What is not known leaves its alert as it is. */
export async function reportCheck(alerts: Raiser, { status, findings, error = '' }: Check): Promise<void> {
  if (findings === undefined) return reportFailedCheck(alerts, error);
  const { securityError } = findings;
  if (securityError === null) await alerts.clear(CHECK_FAILED);
  else
    await alerts.raise(unknownAlert(phrase`It is unknown which packages need a security fix`, securityError));
  await (status === 'noupdates' ? alerts.clear(UPDATES) : alerts.raise(updatesAlert(findings)));
}

export function reportReboot(alerts: Raiser, isDue: boolean): Promise<void> {
  if (!isDue) return alerts.clear(REBOOT);
  return alerts.raise({
    key: REBOOT,
    severity: 'WARNING',
    message: phrase`A reboot is due, for installed updates to take effect`,
    details: [phrase`Reboot under Host, Power in the console, or with deckhand reboot.`],
    recovery: phrase`No reboot is due`,
  });
}

/** For when nothing keeps them true any more. */
export async function forgetUpdateAlerts(alerts: Raiser): Promise<void> {
  await Promise.all([UPDATES, CHECK_FAILED, REBOOT].map((key) => alerts.forget(key)));
}
