import assert from 'node:assert/strict';
import { splitWords } from '../../../dist/common/command-words.js';
import { convertEntry, nameFor } from '../../../dist/features/jobs/crontab/convert.js';
import { parseCrontab } from '../../../dist/features/jobs/crontab/parse.js';
import { LineProblem } from '../../../dist/features/jobs/crontab/times.js';

export const LARGEST = 1024 * 1024;
export const SEEDS = [
  'SHELL=/bin/sh\n# hourly\n17 *\t* * *\troot\tcd / && run-parts --report /etc/cron.hourly\n',
  `"A B" = ' c '\n0 22 * jan-mar,Dec 1-7/2 -n mail -s "It's 10" joe%Joe,%%50\\% off%\r\n`,
  '@reboot /bin/warm\n*/15,7 0-23/2 1,15 * sun date +\\%F\n',
];

const NUMBERS = String.raw`(\*|\d\d?(-\d\d?)?)(/\d\d?)?`;
const FREQUENCY = new RegExp(`^(@reboot|(${NUMBERS}(,${NUMBERS})*( |$)){5,6})$`);

/** Every line is accounted for, and the shell gets exactly the command. */
export function check(text) {
  const { entries, assignments, problems } = parseCrontab(text, 2000);
  const active = text.split(/\r\n|[\r\n]/).filter((line) => /^\s*[^\s#]/.test(line));
  assert.equal(entries.length + assignments.length + problems.length, Math.min(active.length, 2001));
  for (const entry of entries) {
    assert.match(entry.frequency, FREQUENCY);
    try {
      const { command, draft } = convertEntry(entry, entry.rest, {});
      assert.deepEqual(splitWords(draft.commands[0]).slice(1), ['-c', command]);
      assert.match(nameFor(command), /^[\w.-]{1,60}$/);
    } catch (error) {
      if (!(error instanceof LineProblem)) throw error;
    }
  }
  return problems.length === 0;
}
