import { existsSync } from 'node:fs';
import { errorMessage } from '../../common/errors.js';
import type { Settings } from '../../platform/config/schema.js';
import { findProgram } from '../../platform/host/programs.js';
import { runZpool } from '../../platform/host/zpool/command.js';
import { parsePoolList } from '../../platform/host/zpool/list.js';
import { type Checks, ok, problem, warning } from './finding.js';

const PAM_FOLDERS = ['/etc/pam.d', '/usr/local/etc/pam.d', '/usr/lib/pam.d'];

function install(name: string): string {
  return `${process.platform === 'freebsd' ? 'pkg' : 'apt'} install ${name}`;
}

/** The host's programs that features stand on. */
export const PROGRAM_CHECKS: Checks<Settings> = {
  async zfs({ ZPOOL_TIMEOUT_SECONDS: seconds }) {
    if (findProgram('zpool') === undefined) return ok('Not installed; pools and snapshots are left out');
    try {
      const pools = parsePoolList(await runZpool('reading', ['list'], seconds * 1000));
      const unhealthy = pools.filter(({ health }) => health !== 'ONLINE');
      if (unhealthy.length > 0)
        return problem(
          unhealthy.map(({ name, health }) => `${name} is ${health}`).join(', '),
          'Run zpool status -x, and do as it says',
        );
      return ok(pools.map(({ name }) => name).join(', ') || 'No pools');
    } catch (error) {
      return warning(
        errorMessage(error).replaceAll('\n', '; '),
        'Start the ZFS service or load its module, and run the daemon as root',
      );
    }
  },

  ssh() {
    if (findProgram('zfs') === undefined) return undefined;
    const missing = ['ssh', 'ssh-keygen'].filter((name) => findProgram(name) === undefined);
    return missing.length === 0
      ? ok('Replication can reach other hosts')
      : warning(`Replication to other hosts needs ${missing.join(' and ')}`, install('openssh-client'));
  },

  passwords({ PASSWORD_LOGIN: isOn, PAM_SERVICE: service }) {
    if (!isOn) return ok('Refused, as PASSWORD_LOGIN says');
    if (findProgram('pamtester') === undefined)
      return warning('Only keys can log in, since pamtester is missing', install('pamtester'));
    if (process.getuid?.() !== 0)
      return warning(
        "PAM checks other users' passwords only for root",
        'Run the daemon as root, or use keys',
      );
    const file = PAM_FOLDERS.map((folder) => `${folder}/${service}`).find(existsSync);
    return file === undefined
      ? warning(`There is no PAM service ${service}, so the rules of "other" apply`, 'make install adds it')
      : ok(`Checked by ${file}`);
  },

  syslog({ LOG: target, SYSLOG_ALERTS: hasAlerts, SYSLOG_SOCKET: socket }) {
    if (target !== 'syslog' && !hasAlerts) return undefined;
    const report = target === 'syslog' ? problem : warning;
    if (findProgram('logger') === undefined)
      return report('The program logger is missing', install('bsdutils'));
    const path = socket || (process.platform === 'freebsd' ? '/var/run/log' : '/dev/log');
    return existsSync(path)
      ? ok(path)
      : report(`No syslog listens at ${path}`, 'Start one, or set SYSLOG_SOCKET');
  },
};
