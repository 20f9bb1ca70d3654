// Runs the daemon on a scratch state directory, and rebuilds and restarts it at each change of daemon/.
// DECKHAND_ variables win over the settings here.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { chmod } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { watch } from 'chokidar';

const SETTLE_MS = 150;
const root = join(import.meta.dirname, '..');
const scratch = mkdtempSync(join(tmpdir(), 'deckhand-dev-'));
// PostgreSQL runs under an account of its own when this is root.
await chmod(scratch, 0o755);
const env = {
  DECKHAND_CONFIG: '/dev/null',
  DECKHAND_STATE_DIR: join(scratch, 'state'),
  DECKHAND_PORT: '12160',
  DECKHAND_PORT_REST: 'off',
  DECKHAND_SYSLOG_ALERTS: 'false',
  ...process.env,
};
// In a group of its own, so that Ctrl-C reaches the daemon once, through this script.
const node = (...args) =>
  spawn(process.execPath, args, { cwd: root, env, stdio: ['ignore', 1, 2], detached: true });

let [daemon, timer, work, isEnding] = [undefined, undefined, Promise.resolve(), false];

function start() {
  if (!isEnding) daemon = node('--enable-source-maps', 'dist/main.js', 'serve');
}

async function stop() {
  if (daemon.kill('SIGTERM')) await once(daemon, 'exit');
}

async function rebuild() {
  console.log('Building');
  const [code] = await once(node('scripts/build.js'), 'exit');
  if (code !== 0) return console.log('The build failed; the daemon goes on as it was');
  await stop();
  start();
}

async function end() {
  if (isEnding) return;
  isEnding = true;
  await work;
  await stop();
  rmSync(scratch, { recursive: true, force: true });
  process.exit();
}

watch(join(root, 'daemon'), { ignoreInitial: true, ignored: /api-types\.ts$/ }).on('all', () => {
  clearTimeout(timer);
  timer = setTimeout(() => (work = work.then(rebuild)), SETTLE_MS);
});
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, end);
console.log(`Commands reach it with: dist/main.js status --state-dir ${env.DECKHAND_STATE_DIR}`);
start();
