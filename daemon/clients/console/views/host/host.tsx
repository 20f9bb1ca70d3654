import type { VNode } from 'preact';
import { TabbedPage } from '../../ui/layout.js';
import { BootEnvironments } from './boot.js';
import { Devices } from './devices.js';
import { Network } from './network.js';
import { Power } from './power.js';
import { Services } from './services.js';
import { Sysctls } from './sysctls.js';
import { Updates } from './updates.js';

export function Host(): VNode {
  return (
    <TabbedPage
      title="Host"
      tabs={[
        { name: 'services', label: 'Services', View: Services },
        { name: 'updates', label: 'Updates', View: Updates },
        { name: 'boot', label: 'Boot environments', View: BootEnvironments },
        { name: 'sysctls', label: 'System controls', View: Sysctls },
        { name: 'devices', label: 'Devices', View: Devices },
        { name: 'network', label: 'Network', View: Network },
        { name: 'power', label: 'Power', View: Power },
      ]}
    />
  );
}
