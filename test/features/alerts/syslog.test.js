import t from 'tap';
import { AlertLog } from '../../../dist/features/alerts/alert-log.js';
import { openLog } from '../../../dist/platform/log/logger.js';
import { startSyslog, withoutSyslog as skip } from '../../support/syslog.js';
import { until } from '../../support/wait.js';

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
