import { Refusal } from '../../common/errors.js';
import { holdsLevel, type Level } from '../../common/levels.js';
import { phrase, quote } from '../../common/phrase.js';
import { shareCalls } from '../../common/shared-call.js';
import { isSysctlName, type Sysctl, type SysctlReader } from '../../platform/host/system/sysctl.js';
import { askHost } from '../packages/host-failure.js';
import { CONTROL_IS_OFF, type HostControlSettings } from './host-control.js';

export const MAX_SYSCTL_VALUE = 700;

export interface SysctlChange {
  readonly name: string;
  readonly old_value: string;
  /** As read back, since the kernel may round what it is given. */
  readonly value: string;
}

/** Such as the keys of TCP Fast Open, whose values stay out of the audit trail. */
export function holdsSecret(name: string): boolean {
  return /secret|key(list)?$|psk$/i.test(name);
}

async function kernel(): Promise<SysctlReader> {
  return process.platform === 'freebsd'
    ? (await import('../../platform/host/system/sysctl-freebsd.js')).freebsdSysctls
    : (await import('../../platform/host/system/sysctl-linux.js')).linuxSysctls;
}

/** The kernel's settings. Below `admin`, a caller sees what every account of the host can. */
export class Sysctls {
  readonly #settings: HostControlSettings;
  readonly #list = shareCalls(async (isAdmin: boolean) => askHost((await kernel()).listWritable(isAdmin)));

  constructor(settings: HostControlSettings) {
    this.#settings = settings;
  }

  /** Those that can be set. */
  list(level: Level): Promise<Sysctl[]> {
    return this.#list(holdsLevel(level, 'admin'));
  }

  /** The one of that name, or all of that branch, read-only ones too. */
  async read(name: string, level: Level): Promise<Sysctl[]> {
    if (!isSysctlName(name)) throw new Refusal('invalid', phrase`${quote(name)} is not the name of a sysctl`);
    const found = await askHost((await kernel()).read(name, holdsLevel(level, 'admin')));
    if (found.length > 0) return found;
    throw new Refusal('notFound', phrase`There is no sysctl ${quote(name)} that you may read`);
  }

  /** It holds until the next boot. */
  async set(name: string, value: string): Promise<SysctlChange> {
    if (!this.#settings.HOST_CONTROL) throw new Refusal('conflict', CONTROL_IS_OFF);
    if (/[\0\n\r]/.test(value)) throw new Refusal('invalid', phrase`The value of a sysctl is one line`);
    const before = (await this.read(name, 'admin')).find((sysctl) => sysctl.name === name);
    if (!before) throw new Refusal('invalid', phrase`${name} is a branch. Name one of its sysctls`);
    await askHost((await kernel()).write(name, value));
    const [after] = await this.read(name, 'admin');
    return { name, old_value: before.value, value: after?.value ?? value };
  }
}
