import type { VNode } from 'preact';
import type { IconName } from '../ui/icon.js';
import { Activity } from '../views/activity/activity.js';
import { Alerts } from '../views/alerts/alerts.js';
import { Host } from '../views/host/host.js';
import { Inventory } from '../views/inventory/inventory.js';
import { Jobs } from '../views/jobs/jobs.js';
import { Overview } from '../views/overview/overview.js';
import { Settings } from '../views/settings/settings.js';
import { Snapshots } from '../views/snapshots/snapshots.js';
import { Storage } from '../views/storage/storage.js';

export interface Section {
  /** The start of its address, and its icon. */
  readonly name: IconName;
  readonly label: string;
  /** Pressed after `g`, it leads here. */
  readonly key: string;
  readonly View: () => VNode;
}

export const SECTIONS: readonly [Section, ...Section[]] = [
  { name: 'overview', label: 'Overview', key: 'o', View: Overview },
  { name: 'storage', label: 'Storage', key: 'p', View: Storage },
  { name: 'host', label: 'Host', key: 'h', View: Host },
  { name: 'jobs', label: 'Jobs', key: 'j', View: Jobs },
  { name: 'snapshots', label: 'Snapshots', key: 's', View: Snapshots },
  { name: 'alerts', label: 'Alerts', key: 'a', View: Alerts },
  { name: 'activity', label: 'Activity', key: 'l', View: Activity },
  { name: 'inventory', label: 'Inventory', key: 'i', View: Inventory },
  { name: 'settings', label: 'Settings', key: ',', View: Settings },
];
