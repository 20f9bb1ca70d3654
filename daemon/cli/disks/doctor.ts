import type { Settings } from '../../platform/config/schema.js';
import { findProgram } from '../../platform/host/programs.js';
import { runProgram } from '../../platform/host/run.js';
import { type Checks, ok, warning } from '../doctor/finding.js';

/** The first with `--json`. */
const LEAST_VERSION = 7;

/** It opens no disk. */
export const DISK_CHECKS: Checks<Settings> = {
  async disks({ WATCH_DISKS: isOn }) {
    if (!isOn) return ok('Not watched, as WATCH_DISKS says');
    const isFreeBsd = process.platform === 'freebsd';
    const install = (name: string): string => `${isFreeBsd ? 'pkg' : 'apt'} install ${name}`;
    if (!isFreeBsd && findProgram('lsblk') === undefined)
      return warning('Disks cannot be listed, since lsblk is missing', install('util-linux'));
    if (findProgram('smartctl') === undefined)
      return warning('The health of disks is unknown, since smartctl is missing', install('smartmontools'));

    const { stdout } = await runProgram('smartctl', ['--version'], { allowFailure: true });
    const version = /^smartctl (?:pre-)?(\d+\.\d+)/.exec(stdout)?.[1] ?? 'of an unknown version';
    if (!(Number.parseInt(version, 10) >= LEAST_VERSION))
      return warning(
        `smartctl ${version} has no JSON output`,
        `Install smartmontools ${LEAST_VERSION}.0 or later`,
      );
    return process.getuid?.() === 0
      ? ok(`Read by smartctl ${version}`)
      : warning('smartctl reads disks only for root', 'Run the daemon as root');
  },
};
