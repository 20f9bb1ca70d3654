import { hostname } from 'node:os';
import { runProgram } from '../../../platform/host/run.js';
import type { PreserverEvent, PreserverOutcome } from '../lpreserver-log/event.js';
import type { SettingValues } from '../settings.js';

const MAILED: Readonly<Record<SettingValues['mailLevel'], readonly PreserverOutcome[]>> = {
  ALL: ['routine', 'warning', 'failure'],
  WARN: ['warning', 'failure'],
  ERROR: ['failure'],
};

/** Through the host's own mail system, as lpreserver does. */
export async function mailIfWanted(
  event: PreserverEvent,
  { mailTo, mailLevel }: SettingValues,
): Promise<void> {
  if (mailTo === '' || !MAILED[mailLevel].includes(event.outcome)) return;
  const subject = `Life Preserver on ${hostname()}: ${event.message.split('\n', 1)[0]}`;
  const input = [
    `To: ${mailTo}`,
    `Subject: ${subject.replace(/[^ -~]/g, '?').slice(0, 200)}`,
    'Auto-Submitted: auto-generated',
    'MIME-Version: 1.0',
    'Content-Type: text/plain; charset=utf-8',
    'Content-Transfer-Encoding: 8bit',
    '',
    `${event.message}\n`,
  ].join('\n');
  await runProgram('sendmail', ['-i', '--', mailTo], { input });
}
