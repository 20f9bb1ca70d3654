import { randomUUID } from 'node:crypto';
import { formatPriority, renderEvent } from '../dialects.js';
import type { Page } from './recognize.js';

/** The lowest that makes the tray's icon flash. */
const WARNING = 3;
/** An item of a menu is one line, which must fit on the screen. */
const MAX_TRAY_CHARACTERS = 200;

/** The tray keeps one message of each class, and goes by the class for the page that a click opens. */
const TRAY_CLASSES: Partial<Record<Page, string>> = {
  'Life Preserver': 'error',
  'Update Manager': 'error/updates',
  AppCafe: 'error/pkg',
};

/** Of all events, only Life Preserver's get their own text into the tray's menu. */
export function trayEvent(page: Page, text: string): string {
  const line = text.length > MAX_TRAY_CHARACTERS ? `${text.slice(0, MAX_TRAY_CHARACTERS - 1)}…` : text;
  // The tray drops a message that repeats the last one, hence the time. A single & would mark a shortcut.
  const time = new Date().toTimeString().slice(0, 8);
  const args = {
    message: `${page}, ${time}: ${line.replaceAll('&', '&&')}`,
    priority: formatPriority(WARNING, 'stock'),
    class: TRAY_CLASSES[page] ?? `error/${page}`,
  };
  return renderEvent('life-preserver', args, 'stock');
}

/** A row of AppCafe's Pending tab. As `finished` it would not count in the tab's title, and the page would ask again. */
export function pendingEvent(text: string): string {
  const args = {
    event_system: 'sysadm/pkg',
    state: 'error',
    action: text,
    pkg_log: text,
    process_details: { process_id: `error-${randomUUID()}` },
  };
  return renderEvent('dispatcher', args, 'stock');
}
