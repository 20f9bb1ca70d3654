import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { Syslog } from '../../../dist/platform/host/syslog.js';
import { formatForTerminal } from '../../../dist/platform/log/format.js';
import { startDaemon } from '../../support/daemon.js';
import { scratchFolder } from '../../support/folders.js';
import { jobClient } from '../../support/jobs.js';
import { startSyslog, withoutSyslog } from '../../support/syslog.js';
import { until } from '../../support/wait.js';

t.test('with LOG=syslog, each entry is one line with its severity', { skip: withoutSyslog }, async (t) => {
  const { socket, lines } = await startSyslog(t);
  const daemon = await startDaemon(t, { settings: { LOG: 'syslog', SYSLOG_SOCKET: socket } });
  const jobs = await jobClient(daemon);
  await jobs.run('echo "one\n<0>forged"');
  await jobs.run('false');
  await t.rejects(daemon.connect({ key: 'not-the-key' }));
  process.kill(daemon.postgresPid, 'SIGQUIT');
  await until(() => lines().some((line) => /PostgreSQL has stopped/.test(line)));
  await daemon.stop();
  await until(() => lines().includes('daemon.info deckhand Stopping'));
  for (const wanted of [
    /^daemon\.info deckhand Logged in .*user=admin/,
    /^daemon\.info deckhand System state of /,
    /^daemon\.info deckhand Job 1 \S+ of admin started: .*one\\n<0>forged/,
    /^daemon\.warning deckhand Job 2 \S+ of admin failed with exit code 1$/,
    /^daemon\.warning deckhand Refused .*address=127\.0\.0\.1/,
    /^daemon\.err deckhand PostgreSQL has stopped/,
  ])
    t.equal(lines().filter((line) => wanted.test(line)).length, 1, String(wanted));
  for (const secret of [daemon.key, jobs.socket.token, 'not-the-key']) t.notMatch(lines().join(), secret);
  t.same(daemon.log, [], 'and nothing goes to standard output');
});

t.test("a stand-in for FreeBSD's logger gets one process for each severity", async (t) => {
  const folder = scratchFolder();
  const script = `#!/bin/sh\n[ "$1" = --version ] && exit 1\ncat > "${folder}/$3"\n`;
  writeFileSync(join(folder, 'logger'), script, { mode: 0o755 });
  process.env.PATH = `${folder}:${process.env.PATH}`;
  const syslog = await Syslog.open('deckhand', '');
  syslog.write(30, 'one');
  syslog.write(50, 'é'.repeat(600));
  syslog.write(30, 'two');
  await syslog.close();
  const written = (priority) => readFileSync(join(folder, priority), { encoding: 'utf8', flag: 'a+' });
  await until(() => written('-pdaemon.info').endsWith('two\n') && written('-pdaemon.err'));
  t.equal(written('-pdaemon.info'), 'one\ntwo\n');
  t.equal(written('-pdaemon.err'), `${'é'.repeat(497)}...\n`, 'and no line that it would split');
});

t.test("on a terminal an entry is one readable line, which users' text cannot drive", async (t) => {
  const entry = { level: 40, time: new Date(2026, 0, 2, 3, 4, 5).getTime(), msg: 'Hi\x1b[2J', user: 'a b\n' };
  t.match(formatForTerminal(entry, false), /^03:04:05 WARN {2}Hi\\\w+\[2J user="a b\\n"\n$/);
});
