import { spawn } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { AlertLog } from '../../dist/alerts/alert-log.js';
import { findProgram } from '../../dist/host/programs.js';
import { openLog } from '../../dist/log/logger.js';
import { scratchFolder } from '../support/folders.js';
import { until } from '../support/wait.js';

const rsyslogd = findProgram('rsyslogd');
const skip = process.platform === 'linux' && rsyslogd ? false : 'needs Linux and rsyslogd';

/** A syslog of the test's own, which writes `facility.severity program message` lines. */
async function startSyslog(t) {
  const folder = scratchFolder();
  const [socket, file, config, pid] = ['socket', 'lines', 'conf', 'pid'].map((name) => join(folder, name));
  writeFileSync(file, '');
  writeFileSync(
    config,
    `module(load="imuxsock" SysSock.Use="off")
    input(type="imuxsock" Socket="${socket}")
    template(name="line" type="string" string="%syslogfacility-text%.%syslogseverity-text% %programname%%msg%\\n")
    if $programname == "deckhand" then action(type="omfile" file="${file}" template="line")`,
  );
  const server = spawn(rsyslogd, ['-n', '-f', config, '-i', pid], { stdio: 'ignore' });
  t.teardown(() => server.kill());
  await until(() => existsSync(socket));
  return { socket, lines: () => readFileSync(file, 'utf8').split('\n').slice(0, -1) };
}

const alert = (severity, message) => ({ key: 'Pool', severity, content: { message } });
const silentLog = { child: () => ({ info() {}, warn() {}, error() {} }) };

for (const LOG of ['stdout', 'syslog']) {
  t.test(`with LOG=${LOG} and any LOG_LEVEL, each alert is one line in syslog`, { skip }, async (t) => {
    const { socket, lines } = await startSyslog(t);
    const settings = { LOG, LOG_LEVEL: 'error', SYSLOG_SOCKET: socket, SYSLOG_ALERTS: true };
    // This process's own stdout carries the test's results.
    const opened = LOG === 'syslog' ? await openLog(settings) : { log: silentLog, close() {} };

    const switchedOff = new AlertLog(silentLog, { ...settings, SYSLOG_ALERTS: false });
    switchedOff.raised(alert('PROBLEM', 'Kept out'));
    await switchedOff.close();

    const log = new AlertLog(opened.log, settings);
    log.raised(alert('INFO', 'One\n<0>two'));
    log.raised(alert('WARNING', 'Full'));
    log.raised(alert('PROBLEM', 'Down'));
    log.cleared(alert('PROBLEM', 'Down'));
    await log.close();
    await opened.close();
    await until(() => lines().length >= 4);
    t.same(lines(), [
      'daemon.info deckhand Alert INFO: One\\n<0>two alert=Pool',
      'daemon.warning deckhand Alert WARNING: Full alert=Pool',
      'daemon.err deckhand Alert PROBLEM: Down alert=Pool',
      'daemon.info deckhand Alert cleared: Down alert=Pool',
    ]);
  });
}
