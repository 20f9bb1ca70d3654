// Runs each tap test file in a process of its own, a few at a time, and ends with "N passed, N failed".
// Usage: node scripts/run-tests.js [file or folder]...
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { Parser } from 'tap-parser';
import { makeEmptyCluster } from '../test/support/empty-cluster.js';
import { SLOWDOWN } from '../test/support/wait.js';

const FILE_TIMEOUT_SECONDS = 480 * SLOWDOWN;
// Most tests wait on other processes, so more files than cores run at once.
const jobs = Number(process.env.TEST_JOBS) || Math.min(availableParallelism() + 1, 8);
const skipsFail = Boolean(process.env.CI);
const totals = { passed: 0, failed: 0, skipped: 0 };

function findTests(path) {
  if (!statSync(path).isDirectory()) return [path];
  const names = readdirSync(path, { recursive: true }).filter((name) => name.endsWith('.test.js'));
  return names.sort().map((name) => join(path, name));
}

/** Counts the assertions of a TAP stream, and not the lines that sum up a subtest. */
function tally(parser, result) {
  let childFailures;
  parser.on('child', (child) => {
    childFailures = result.failed;
    tally(child, result);
  });
  parser.on('assert', ({ ok, skip, todo, name }) => {
    if (skip || todo) result.skips.push(`${name}: ${skip || todo}`);
    else if (childFailures === undefined) result[ok ? 'passed' : 'failed']++;
    else if (!ok && childFailures === result.failed) result.failed++;
    childFailures = undefined;
  });
}

async function runFile(file) {
  const started = Date.now();
  const result = { passed: 0, failed: 0, skips: [] };
  const parser = new Parser();
  tally(parser, result);
  const child = spawn(process.execPath, [file], {
    env: { ...process.env, TAP_TIMEOUT: String(FILE_TIMEOUT_SECONDS) },
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: (FILE_TIMEOUT_SECONDS + 10) * 1000,
    killSignal: 'SIGKILL',
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text) => (output += text));
  child.stdout.pipe(parser);
  const [code] = await once(child, 'close');
  if (parser.results?.plan.skipAll && parser.results.plan.skipReason)
    result.skips.push(parser.results.plan.skipReason);
  if (code !== 0 || result.passed + result.skips.length === 0) result.failed ||= 1;
  if (result.failed > 0) console.log(output.replace(/^\s*ok \d+.*\n/gm, ''));

  totals.passed += result.passed;
  totals.failed += result.failed;
  totals[skipsFail ? 'failed' : 'skipped'] += result.skips.length;
  const verdict = result.failed > 0 || (skipsFail && result.skips.length > 0) ? 'FAIL' : 'ok  ';
  console.log(`${verdict} ${file} (${result.passed} in ${((Date.now() - started) / 1000).toFixed(1)} s)`);
  for (const skip of result.skips) console.log(`     skipped ${skip}`);
}

await makeEmptyCluster();
const queue = (process.argv.length > 2 ? process.argv.slice(2) : ['test']).flatMap(findTests);
// The longest file starts first, so that it does not run alone at the end.
queue.sort((a, b) => b.includes('soak') - a.includes('soak'));
await Promise.all(
  Array.from({ length: jobs }, async () => {
    while (queue.length > 0) await runFile(queue.shift());
  }),
);
console.log(
  `${totals.passed} passed, ${totals.failed} failed${totals.skipped > 0 ? `, ${totals.skipped} skipped` : ''}`,
);
process.exitCode = totals.failed > 0 ? 1 : 0;
