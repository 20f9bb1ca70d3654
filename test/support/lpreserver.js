import { appendFileSync } from 'node:fs';

/** Appends a line to the daemon's LP_LOG for each dataset. Each becomes one `life_preserver` event. */
export function logSnapshots(daemon, datasets) {
  const lines = datasets.map((dataset) => `Mon Mar  2 10:00:00 UTC 2026: Creating snapshot on ${dataset}\n`);
  appendFileSync(daemon.settings.LP_LOG, lines.join(''));
}

/** `prefix/0`, `prefix/1` and so on. */
export function numbered(prefix, count) {
  return Array.from({ length: count }, (_, index) => `${prefix}/${index}`);
}

export function snapshotSeen(socket, dataset) {
  return socket.event('life_preserver', (args) => args.dataset === dataset);
}

export function datasetsSeen(socket) {
  return socket.events('life_preserver').map(({ dataset }) => dataset);
}
