// Faults put into a scratch copy of the build, to show that each check can fail.
import { cpSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../../test/support/folders.js';
import { bundle } from '../build/bundle.js';
import { ROOT, runIsolated } from './isolate.js';

/** In `file` of dist/, `find` becomes `put`. Under `plan`, the checker must then report that `promise` is broken. */
export const SABOTAGES = {
  'alarm-needs-database': {
    file: 'features/alerts/host-alarm.js',
    find: /graceMs: .*/,
    put: 'graceMs: () => Infinity,',
    plan: { only: ['hang-database'], faults: 1 },
    promise: 'alarms get out',
  },
  'clear-unseen-pool': {
    file: 'features/health/alerts/watch.js',
    find: "pool === undefined ? 'keep'",
    put: "pool === undefined ? 'clear'",
    plan: { faults: 0 },
    promise: 'no false recovery',
  },
  'hide-failed-write': {
    file: 'servers/api/routes/inventory-points.js',
    find: /return (pointReply\(id, await points\.adjust.*);/,
    put: 'try { return $1; } catch (error) { if (error.status !== 503) throw error; return {}; }',
    plan: { only: ['kill-postmaster', 'fill-disk'], faults: 6 },
    promise: 'writes are kept',
  },
  'run-again': {
    file: 'features/jobs/runner/record.js',
    find: "'wx'",
    put: "'w'",
    plan: { only: ['kill-runner'], faults: 6 },
    promise: 'no job twice',
  },
  'finish-twice': {
    file: 'features/jobs/dispatcher.js',
    find: "tx.emit({ topic: 'dispatcher', data: event });",
    put: "$& if (event.job.id === 1 && event.job.state === 'finished') $&",
    plan: { faults: 0 },
    promise: 'one end',
  },
  'repeat-due-time': {
    file: 'features/jobs/schedules/runs.js',
    find: 'last_due: dueAt ?? status.last_due,',
    put: 'next_run: dueAt, last_due: null,',
    plan: { faults: 0 },
    promise: 'no due time twice',
  },
  'guess-result': {
    file: 'features/jobs/runner/recover.js',
    find: "how: 'interrupted'",
    put: "how: 'exited'",
    plan: { only: ['kill-runner'], faults: 6 },
    promise: 'true results',
  },
  'skip-replay': {
    file: 'platform/store/journal/subscription.js',
    find: 'after: since,',
    put: 'after: this.#feed.head,',
    plan: { only: ['kill-bridge'], faults: 2 },
    promise: 'every event once',
  },
  'repeat-on-resume': {
    file: 'clients/library/stream.js',
    find: 'this.#openLink(this.#seq,',
    put: 'this.#openLink(this.#seq > this.#options.since ? this.#seq - 1 : this.#seq,',
    plan: { only: ['kill-bridge'], faults: 2 },
    promise: 'every event once',
  },
  'prune-on-jump': {
    file: 'platform/process/clock.js',
    find: 'const LARGE_JUMP_MS = DAY_MS;',
    put: 'const LARGE_JUMP_MS = Infinity;',
    plan: { only: ['jump-clock'], faults: 4 },
    promise: 'every event once',
  },
  'leak-descriptor': {
    file: 'platform/net/base-socket.js',
    find: 'handleClose() {',
    put: "$& import('node:fs').then((fs) => fs.openSync('/dev/null'));",
    plan: { only: ['cut-link'], faults: 2, patienceMs: 30_000 },
    promise: 'no leaks',
  },
  'leak-process': {
    file: 'platform/store/cluster/cluster.js',
    find: 'return stopPostmaster(this.#dataDir);',
    put: 'return true;',
    plan: { faults: 0, patienceMs: 30_000 },
    promise: 'no leaks',
  },
  'leak-memory': {
    file: 'platform/store/journal/stored-event.js',
    find: /static fromDraft\(.*\) \{/,
    put: '$& (globalThis.kept ??= []).push(Buffer.alloc(32 * 1024, 1));',
    plan: { minutes: 1 },
    promise: 'flat memory',
  },
};

/** The file's text with the fault in it. */
export function patch({ file, find, put }) {
  const text = readFileSync(join(ROOT, 'dist', file), 'utf8');
  const patched = text.replace(find, put);
  if (patched === text) throw new Error(`dist/${file} no longer has ${find}`);
  return patched;
}

/** Resolves to the findings of a campaign against the broken copy. */
export async function runSabotage(sabotage, { seed, engine }) {
  const root = scratchFolder();
  for (const part of ['package.json', 'dist', 'scripts', 'test/support'])
    cpSync(join(ROOT, part), join(root, part), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'));
  writeFileSync(join(root, 'dist', sabotage.file), patch(sabotage));
  await bundle(join(ROOT, 'daemon'), join(root, 'dist'));
  return (await runIsolated({ seed, engine, ...sabotage.plan }, { root })).findings;
}
