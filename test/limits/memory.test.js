// Bounds on what the daemon holds in memory. Reaching them through a port would take minutes.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { Backlog } from '../../dist/features/alerts/backlog.js';
import { Changes } from '../../dist/features/alerts/change.js';
import { Lockout } from '../../dist/features/auth/lockout/lockout.js';
import { Sessions } from '../../dist/features/auth/sessions.js';
import { Syslog } from '../../dist/platform/host/syslog.js';
import { builtIn } from '../support/alerting.js';
import { scratchFolder } from '../support/folders.js';
import { until } from '../support/wait.js';

t.test("a key's 200,001st session ends its oldest, and nobody else's", async (t) => {
  const sessions = new Sessions({ SESSION_SECONDS: 3600 });
  const [other, caller] = [sessions.open({ credential: 'key:2' }), { credential: 'key:1' }];
  const [first, second] = Array.from({ length: 200_000 }, () => sessions.open(caller));
  const alive = () => [first, second, other].map(({ token }) => sessions.use(token) !== undefined);
  t.strictSame(alive(), [true, true, true]);
  sessions.open(caller);
  t.strictSame(alive(), [false, true, true]);
});

t.test('failures are counted for 10,000 addresses', async (t) => {
  for (const [addresses, locks] of [
    [10_000, 1],
    [10_001, 0],
  ]) {
    const lockout = new Lockout({
      BLACKLIST_AUTH_FAIL_LIMIT: 2,
      BLACKLIST_AUTH_FAIL_RESET_MINUTES: 10,
      BLACKLIST_BLOCK_MINUTES: 60,
    });
    for (let peer = 0; peer < addresses; peer++) lockout.failed({ address: `peer ${peer}` });
    lockout.failed({ address: 'peer 0' });
    t.equal(lockout.locks().length, locks, `a second failure of the first of ${addresses}`);
  }
});

t.test('5,000 changes of alerts wait for the database', async (t) => {
  const [backlog, changes] = [new Backlog(), new Changes(1)];
  const outcomes = Array.from({ length: 5001 }, (_, n) => backlog.add(changes.raise(builtIn(`A?n=${n}`))));
  t.strictSame([outcomes.indexOf('droppedOldest'), backlog.first.key], [5000, 'A?n=1']);
});

t.test('a line for syslog is cut past 4,000 bytes, and entries are dropped past 8 MiB', async (t) => {
  const folder = scratchFolder();
  const file = join(folder, 'lines');
  const script = `#!/bin/sh\n[ "$1" = --version ] && exec echo util-linux\nexec cat > '${file}'\n`;
  writeFileSync(join(folder, 'logger'), script, { mode: 0o755 });
  process.env.PATH = `${folder}:${process.env.PATH}`;
  const syslog = await Syslog.open('deckhand', '');
  const written = () => readFileSync(file, { encoding: 'utf8', flag: 'a+' });

  // Nothing drains within one turn of the event loop, just as if logger were stuck.
  const count = 3000;
  syslog.write(30, 'x'.repeat(4001));
  for (let line = 1; line < count; line++) syslog.write(30, 'x'.repeat(4000));
  await until(() => written().length > 2 ** 23);
  syslog.write(30, 'next');
  await syslog.close();
  const lines = (await until(() => written().endsWith('next\n') && written())).trimEnd().split('\n');
  t.match(lines[0], /^<30>x{3990,3997}\.\.\.$/);
  t.match(lines[1], /^<30>x{4000}$/);
  t.equal(lines.at(-1), `<30>(${count - lines.length + 1} entries were lost while syslog was stuck) next`);
});
