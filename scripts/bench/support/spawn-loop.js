// The floor of jobs.js: a Node process that only starts `true`. Prints the seconds of its last round.
// Usage: node spawn-loop.js spawn|execa <count>
import { spawn } from 'node:child_process';
import { once } from 'node:events';

const ROUNDS = 3;
const [way, count] = process.argv.slice(2);
const options = {
  stdio: 'ignore',
  env: { PATH: process.env.PATH },
  extendEnv: false,
  buffer: false,
  cleanup: false,
};
const execa = way === 'execa' ? (await import('execa')).execa : undefined;
const run = () => execa?.('true', options) ?? once(spawn('true', options), 'exit');

let started;
for (let round = 0; round < ROUNDS; round++) {
  started = performance.now();
  await Promise.all(Array.from({ length: Number(count) }, run));
}
console.log((performance.now() - started) / 1000);
