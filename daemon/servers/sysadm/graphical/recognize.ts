import type { Request } from '../envelope.js';

const ORIGIN = 'sysadm-client';

/** The start of the id of each request that a page of the graphical client sends. They are fixed in its source. */
const PAGES = [
  ['cp_client_auto_query_id', 'Control Panel'],
  ['sysadm_client_LP_', 'Life Preserver'],
  ['page_updates_', 'Update Manager'],
  ['sysadm_pkg_auto_', 'AppCafe'],
  ['sysadm_services_', 'Services'],
  ['beadm_auto_page_', 'Boot Environments'],
  ['page_task_man_', 'Tasks'],
  ['_sysadm_client_page_device_info', 'Devices'],
  ['_sysadm_client_page_sysctl_info', 'System Controls'],
  ['client_ssl_page_', 'SSL Keys'],
  ['sysadm-auto-cert-register', 'SSL Keys'],
  ['client_page_iohyve_', 'iohyve'],
  ['client_power_action', 'Power'],
] as const;

export type Page = (typeof PAGES)[number][1];

/**
 * The page of the original graphical client that a request comes from, if any. The `Origin` alone does not tell:
 * the original command line sends the same one, but with numbers or its user's words as ids.
 */
export function pageOf(origin: string | undefined, id: Request['id']): Page | undefined {
  if (origin !== ORIGIN || typeof id !== 'string') return undefined;
  return PAGES.find(([start]) => id.startsWith(start))?.[1];
}

/** Whether the client subscribes by itself. So does the original command line, which prints no event. */
export function isOwnSubscription(origin: string | undefined, id: Request['id']): boolean {
  return origin === ORIGIN && id === 'sysadm-client-event-auto';
}
