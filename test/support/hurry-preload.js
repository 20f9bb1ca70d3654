// Loaded into a daemon with --import. See hurry.js.
import { readFileSync } from 'node:fs';

const SHORTEST_MS = 10_000;
const { setTimeout: realSetTimeout, clearTimeout: realClearTimeout } = globalThis;
const realNow = performance.now.bind(performance);
const pending = new Map();
let skippedMs = 0;

globalThis.setTimeout = (callback, ms, ...args) => {
  if (!(ms >= SHORTEST_MS)) return realSetTimeout(callback, ms, ...args);
  const fire = () => {
    clearTimeout(timer);
    callback(...args);
  };
  const timer = realSetTimeout(fire, ms);
  pending.set(timer, { ms, fire });
  return timer;
};

globalThis.clearTimeout = (timer) => {
  pending.delete(timer);
  realClearTimeout(timer);
};

AbortSignal.timeout = (ms) => {
  const controller = new AbortController();
  setTimeout(() => controller.abort(new DOMException('Timed out', 'TimeoutError')), ms).unref();
  return controller.signal;
};

performance.now = () => realNow() + skippedMs;

process.on('SIGUSR2', () => {
  const ms = Number(readFileSync(process.env.HURRY_FILE, 'utf8'));
  const due = [...pending.values()].filter((timer) => timer.ms === ms);
  skippedMs += ms;
  for (const { fire } of due) fire();
  process.stderr.write(`hurried ${due.length}\n`);
});
