import t from 'tap';
import {
  MAX_MESSAGE_CHARACTERS,
  parseLogLine,
} from '../../../../dist/features/snapshots/lpreserver-log/lines.js';
import { SendProgress } from '../../../../dist/features/snapshots/lpreserver-log/progress.js';

const DATE = 'Mon Mar  2 10:00:00 EST 2026';

t.test('every kind of line', async (t) => {
  for (const [message, kind, outcome, dataset, target] of [
    ['Creating snapshot on Tank/My Data:1', 'snapshot', 'routine', 'Tank/My Data:1'],
    ['Pruning old snapshot: tank/a@auto-2026-01-01-00-00-00', 'snapshot', 'routine', 'tank/a'],
    ['Pruning old snapshot: auto-2026-01-01-00-00-00', 'snapshot', 'routine', ''],
    ['ERROR: Failed creating snapshot on tank', 'snapshot', 'failure', 'tank'],
    ['ERROR: Failed pruning snapshot auto-1 on tank/a on b', 'snapshot', 'failure', 'tank/a on b'],
    ['ERROR: (Low Disk Space) Failed pruning snapshot auto-1 on tank', 'snapshot', 'failure', 'tank'],
    ['Starting replication SYNC task on tank/a: b: /var/log/send', 'replication', 'routine', 'tank/a: b'],
    ['Starting replication SCHEDULED task on tank: /var/log/send', 'replication', 'routine', 'tank'],
    ['Finished replication task on tank/a -> fd00::1', 'replication', 'routine', 'tank/a', 'fd00::1'],
    ['FAILED replication task on tank -> nas: LOGFILE: /var/log/x', 'replication', 'failure', 'tank', 'nas'],
    [
      'FAILED pruning of remote datasets on tank -> nas: LOGFILE: /x',
      'replication',
      'failure',
      'tank',
      'nas',
    ],
    ['Starting scrub on tank', 'scrub', 'routine', 'tank'],
    ['ERROR: Failed starting scrub on tank', 'scrub', 'failure', 'tank'],
    ['Creating snapshot on tank/replication-FAILED', 'snapshot', 'routine', 'tank/replication-FAILED'],
    [
      'WARNING: Skipped pruning snapshots on tank while replication/pruning is running.',
      'snapshot',
      'warning',
      'tank',
    ],
    ['Failed saving dataset properties for: tank', 'replication', 'failure', 'tank'],
    ['FAILED Removing old snapshot backup/tank@auto-1', 'replication', 'failure', ''],
    ['ERROR: something new', 'snapshot', 'failure', ''],
    ['Rotate Logfile', 'snapshot', 'routine', ''],
  ]) {
    const { event } = parseLogLine(`${DATE}: ${message}`);
    t.strictSame(
      { target: undefined, ...event },
      { class: kind, outcome, message, dataset, target },
      message,
    );
  }
});

t.test('the date is dropped in any locale, and may be missing', async (t) => {
  for (const date of [
    'Mon 02 Mar 2026 10:00:00 AM +03: ',
    'ma 2.3.2026 10.00.00 +0200: ',
    '2026年 3月 2日 月曜日 10時00分00秒 JST: ',
    '',
  ]) {
    t.equal(
      parseLogLine(`${date}ERROR: Failed starting scrub on a\r`).event.message,
      'ERROR: Failed starting scrub on a',
    );
  }
});

t.test('odd bytes and lengths', async (t) => {
  t.equal(parseLogLine(' \r'), undefined);
  t.equal(parseLogLine('a\0b').event.message, 'ab');
  const longest = 'x'.repeat(MAX_MESSAGE_CHARACTERS);
  t.equal(parseLogLine(longest).event.message, longest);
  t.equal(parseLogLine(`${longest}y`).event.message, `${longest.slice(1)}…`);
  t.ok(parseLogLine('😀'.repeat(MAX_MESSAGE_CHARACTERS)).event.message.isWellFormed());
});

t.test('the progress of zfs send', async (t) => {
  const read = (text) => {
    const progress = new SendProgress();
    for (const line of text.split('\n')) progress.read(line);
    return [progress.sent, progress.total];
  };
  t.strictSame(
    read('incremental\ta\ttank@b\t900\nsize\t900\n10:00:01\t100\ttank@b\n10:00:02\t250\ttank@b'),
    [250, 900],
  );
  const twoSnapshots = `send from @a to tank@b estimated size is 1M
send from @b to tank@c estimated size is 2M
total estimated size is 3,00M
TIME        SENT   SNAPSHOT
10:00:01    512K   tank@b
10:00:02      1M   tank@b
TIME        SENT   SNAPSHOT
10:00:03    1.5M   tank@c
warning: cannot send 'tank@c': Broken pipe`;
  t.strictSame(read(twoSnapshots), [2.5 * 2 ** 20, 3 * 2 ** 20]);
});
