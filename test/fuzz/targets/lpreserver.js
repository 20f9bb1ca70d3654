import assert from 'node:assert/strict';
import {
  MAX_MESSAGE_CHARACTERS,
  parseLogLine,
} from '../../../dist/features/snapshots/lpreserver-log/lines.js';
import { SendProgress } from '../../../dist/features/snapshots/lpreserver-log/progress.js';

export const LARGEST = 512 * 1024;
export const SEEDS = [
  ...[
    'Creating snapshot on tank/My Files',
    'Pruning old snapshot: tank@auto-2026-03-02-10-00-00',
    'Starting replication SSH task on tank: /var/log/lpreserver/replication-send.log',
    'FAILED replication task on tank -> nas.example.org: LOGFILE: /var/log/lpreserver/failed.log',
    'ERROR: (Low Disk Space) Failed pruning snapshot auto-1 on tank',
    'WARNING: Skipped pruning snapshots on tank while replication is running',
    'Destroying snapshot auto-1 on tank, as it is too old',
  ].map((message) => `Mon Mar  2 10:00:00 UTC 2026: ${message}`),
  'send from @a to tank@b estimated size is 1.5G',
  'size\t1610612736',
  '10:00:01   512M   tank@b',
];

export function check(text) {
  // As the file's reader gives it: decoded from UTF-8, and without line feeds.
  const line = text.toWellFormed().replaceAll('\n', '');
  const progress = new SendProgress();
  progress.read(line);
  assert.ok(Number.isInteger(progress.sent) && Number.isInteger(progress.total));

  const event = parseLogLine(line)?.event;
  assert.equal(event === undefined, line.replaceAll('\0', '').trim() === '', 'only a blank line is no event');
  if (event === undefined) return false;
  for (const field of [event.message, event.dataset, event.target ?? '']) {
    assert.ok(field.length <= MAX_MESSAGE_CHARACTERS);
    assert.ok(field.isWellFormed() && !field.includes('\0'), 'the database can store it');
  }
  return event.dataset !== '';
}
