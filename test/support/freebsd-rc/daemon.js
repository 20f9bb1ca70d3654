#!/usr/bin/env node
// A stand-in for FreeBSD's daemon(8), with the habits that a service script has to allow for: SIGHUP kills it,
// it exits on SIGTERM without waiting for its child, and it restarts a child only once the output pipe has closed.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, rmSync, writeFileSync } from 'node:fs';

const words = process.argv.slice(2);
const options = {};
while (words[0].startsWith('-')) {
  const letter = words.shift().slice(1);
  if (!/^[cfrSPpRTtu]$/.test(letter)) throw new Error(`daemon: illegal option -- ${letter}`);
  options[letter] = 'cfrS'.includes(letter) || words.shift();
}

async function supervise() {
  const uid = options.u && Number(execFileSync('id', ['-u', options.u]));
  let child;
  process.on('SIGTERM', () => {
    child.kill('SIGTERM');
    for (const pidfile of [options.P, options.p]) rmSync(pidfile);
    process.exit(1);
  });
  do {
    child = spawn(words[0], words.slice(1), { cwd: '/', uid });
    writeFileSync(options.p, String(child.pid));
    for (const output of [child.stdout, child.stderr]) {
      output.on('data', (bytes) => appendFileSync(process.env.DAEMON_OUTPUT, bytes));
    }
    await once(child, 'close');
  } while (options.r || options.R);
}

if (process.env.DAEMON_DETACHED) {
  await supervise();
} else {
  const env = { ...process.env, DAEMON_DETACHED: '1' };
  const supervisor = spawn(process.execPath, process.argv.slice(1), { env, detached: true, stdio: 'ignore' });
  writeFileSync(options.P, String(supervisor.pid));
  supervisor.unref();
}
