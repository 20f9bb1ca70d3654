import assert from 'node:assert/strict';
import { parseIfconfig, parseSettings } from '../../../dist/platform/host/network/freebsd.js';
import { parseScript } from '../../../dist/platform/host/services/rc-scripts.js';
import { parseStatus } from '../../../dist/platform/host/services/rc-status.js';
import { parseUnits } from '../../../dist/platform/host/services/systemd.js';
import { SERVICE_STATES } from '../../../dist/platform/host/services/types.js';
import { namesOf, parsePciconf } from '../../../dist/platform/host/system/pci.js';
import { parseSysctls } from '../../../dist/platform/host/system/sysctl-freebsd.js';

export const LARGEST = 96 * 1024;
export const SEEDS = [
  'Id=web.service\nLoadState=loaded\nActiveState=activating\nSubState=auto-restart\nResult=signal\nMainPID=7\n\n',
  'name="web"\ndesc="A $name"\nrcvar=${name}_enable\npidfile=/run/web\nrun_rc_command "$1"\n',
  'web is running as pid 12 13.\n',
  'kern.maxfiles: integer: Maximum number of files\nkern.version: string: \n',
  "em0@pci0:0:31:6:\tclass=0x020000 chip=0x15b78086\n    vendor     = 'Intel'\n    class      = network\n",
  'em0: flags=8843<UP,RUNNING> metric 0 mtu 1500\n\tinet 192.0.2.1 netmask 0xffffff00\n\tssid "a b" channel 6\n',
  'ifconfig_em0: inet 192.0.2.1/24 WPA\nifconfig_em0_ipv6: inet6 2001:db8::1 prefixlen 64\n',
  '\n8086  Intel\n# note\n\t15b7  Ethernet\n',
];

/** What the host's programs print about services, sysctls, devices and interfaces. None of it may throw. */
export function check(text) {
  const [units, devices, interfaces] = [parseUnits(text), parsePciconf(text), parseIfconfig(text)];
  for (const { state } of units) assert.ok(SERVICE_STATES.includes(state));
  for (const device of devices) assert.equal(typeof device.class, 'string');
  for (const { mtu } of interfaces) assert.ok(mtu >= 0);
  assert.notEqual(parseStatus({ stdout: text, stderr: '', exitCode: 1 }).answer, 'running');
  assert.match(parseSettings(text, 'em0', '').ipv4, /^[\d.]*$/);
  assert.notEqual(namesOf(text, '8086', '15b7').vendor, '');
  const found = [...units, ...devices, ...interfaces, ...parseSysctls(text, text)];
  return parseScript(text) !== undefined || found.length > 0;
}
