import { execFileSync, spawnSync } from 'node:child_process';
import { until } from './wait.js';

export { standInZpool } from './zpool.js';

const PRIVATE_HOST = ['unshare', '--uts', '--mount'];

/** For tap's `skip` option: false, or why a daemon cannot have a host name and mounts of its own. */
export const withoutNamespaces =
  spawnSync(PRIVATE_HOST[0], [...PRIVATE_HOST.slice(1), 'true']).status === 0
    ? false
    : 'a private host name and mounts need root and unshare';

/** A `wrap` under which a daemon has this host name, and mounts of its own. */
export const privateHost = (name) => [...PRIVATE_HOST, 'sh', '-c', 'hostname "$0" && exec "$@"', name];

/** Runs a program in the namespaces of a daemon that was started under `privateHost`. */
export function runBeside(daemon, ...command) {
  return execFileSync('nsenter', ['--target', String(daemon.pid), '--uts', '--mount', '--', ...command]);
}

/** Waits on the built-in alerts of a daemon, by key. */
export function watchAlerts(api) {
  const find = async (key, options) =>
    Object.values((await api.get('/api/alerts/', options)).body).find((alert) => alert.key === key);
  return {
    find,
    raised: (key, matches = () => true) =>
      until(async () => {
        const alert = await find(key);
        return alert && matches(alert) && alert;
      }, `the alert ${key} to match ${matches}`),
    cleared: (key) => until(async () => !(await find(key)), `the alert ${key} to clear`),
    act: (alert, action, options) => api.post(`/api/alerts/${alert.id}/action/${action}`, undefined, options),
  };
}

/** Resolves to the host's state, after two more readings: the second began when the first had been acted on. */
export async function laterReading(daemon) {
  const seen = new Set();
  return until(async () => {
    const { body } = await daemon.http('GET', '/api/machine_states/local');
    return seen.add(body.read_at).size > 2 && body;
  }, 'two more readings');
}

/** Holds /metrics to `promtool check metrics`, and resolves to its samples by `name{labels}`, without the prefix. */
export async function scrape(daemon) {
  const { status, text } = await daemon.http('GET', '/metrics');
  if (status !== 200) throw new Error(`/metrics gave ${status}: ${text}`);
  execFileSync('promtool', ['check', 'metrics'], { input: text });
  const samples = [...text.matchAll(/^deckhand_(.+) (\S+)$/gm)];
  return Object.fromEntries(samples.map(([, series, value]) => [series, Number(value)]));
}

export const withoutPromtool = spawnSync('promtool', ['--version']).error
  ? 'promtool is not installed'
  : false;
