import { spawn } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram } from '../../dist/platform/host/programs.js';
import { scratchFolder } from './folders.js';
import { until } from './wait.js';

const rsyslogd = findProgram('rsyslogd');
export const withoutSyslog = process.platform === 'linux' && rsyslogd ? false : 'needs Linux and rsyslogd';

/** A syslog of the test's own, which writes `facility.severity program message` lines. */
export async function startSyslog(t) {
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
