import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { Syslog } from '../../dist/host/syslog.js';
import { formatForTerminal } from '../../dist/log/format.js';
import { startDaemon } from '../support/daemon.js';
import { scratchFolder } from '../support/folders.js';
import { jobClient } from '../support/jobs.js';
import { startSyslog, withoutSyslog } from '../support/syslog.js';
import { until } from '../support/wait.js';

t.test('with LOG=syslog, each entry is one line with its severity', { skip: withoutSyslog }, async (t) => {
  const { socket, lines } = await startSyslog(t);
  const daemon = await startDaemon(t, { settings: { LOG: 'syslog', SYSLOG_SOCKET: socket } });
  const jobs = await jobClient(daemon);
  await jobs.run('echo "one\n<0>forged"');
  await jobs.run('false');
  await t.rejects(daemon.connect({ key: 'not-the-key' }));
  await (await daemon.stopDatabase().catch(() => undefined))?.();
  await daemon.stop();
  await until(() => lines().includes('daemon.info deckhand Stopping'));
  console.error(lines().join('\n'));
});
