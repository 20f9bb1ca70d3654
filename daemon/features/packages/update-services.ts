import type { UpdateLogs } from './update-logs.js';
import type { UpdateSettings } from './update-settings.js';
import type { UpdateWatch } from './update-watch.js';
import type { Updates } from './updates.js';

/** What the servers see of updates. */
export interface UpdateServices {
  readonly updates: Updates;
  readonly logs: UpdateLogs;
  readonly settings: UpdateSettings;
  readonly watch: UpdateWatch;
}
