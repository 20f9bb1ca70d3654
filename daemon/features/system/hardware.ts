import { shareCalls } from '../../common/shared-call.js';
import type { NetworkInterface } from '../../platform/host/network/types.js';
import type { Device } from '../../platform/host/system/pci.js';
import { askHost } from '../packages/host-failure.js';

const readDevices = shareCalls<void, Device[]>(async () =>
  (await import('../../platform/host/system/pci.js')).listPciDevices(),
);

const readInterfaces = shareCalls<void, NetworkInterface[]>(async () =>
  process.platform === 'freebsd'
    ? (await import('../../platform/host/network/freebsd.js')).readFreebsdInterfaces()
    : (await import('../../platform/host/network/linux.js')).readLinuxInterfaces(),
);

export function listDevices(): Promise<Device[]> {
  return askHost(readDevices());
}

export function listInterfaces(): Promise<NetworkInterface[]> {
  return askHost(readInterfaces());
}
