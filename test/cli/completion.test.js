import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { complete } from '../../dist/cli/completion/complete.js';
import { MAIN, runCli } from '../support/daemon.js';
import { scratchFolder } from '../support/folders.js';
import { without } from '../support/install.js';
import { until } from '../support/wait.js';

t.test('what is offered', async (t) => {
  const offered = async (line) => (await complete(line.split(' '))).replace(/\t.*/g, '').trim().split('\n');
  for (const [line, wanted] of Object.entries({
    snap: ['words', 'snapshots'],
    'help snapshots ta': ['words', 'take'],
    'snapshots --url x re': ['words', 'remove', 'revert', 'restore'],
    'snapshots take --co': ['words', '--config', '--comment'],
    'snapshots take --kee': ['words'],
    'snapshots take --comment ': ['words'],
    'status --log': ['words'],
    'inventory export a --format ': ['words', 'csv', 'xlsx'],
    'inventory export --format=x': ['words', 'xlsx'],
    'inventory import ': ['words'],
    'inventory import --dry-run a ': ['files'],
    'status --state-dir ': ['folders'],
    'bridge serve --log-level d': ['words', 'debug'],
    'watch models disp': ['words', 'dispatcher'],
    'nothing ': ['words'],
    'status --url --json ': ['words'],
  }))
    t.same(await offered(line), wanted, line);
});

/** Each finds the script where `make install` would put it, or for bash as ~/.bashrc would. */
const SHELLS = {
  bash: { start: 'bash --norc -i', file: 'script', setup: '. ./script' },
  zsh: { start: 'zsh -f -i', file: '_deckhand', setup: 'fpath+=$PWD; autoload compinit; compinit -u -D' },
  fish: { start: 'fish -i', file: 'deckhand.fish', setup: 'set -p fish_complete_path $PWD' },
};

for (const [shell, { start, file, setup }] of Object.entries(SHELLS)) {
  t.test(`Tab in ${shell}`, { skip: without(shell) }, async (t) => {
    const folder = scratchFolder();
    const log = join(folder, 'log');
    mkdirSync(join(folder, 'bin'));
    // Without it, fish starts reading every man page in the background.
    mkdirSync(join(folder, '.local/share/fish/generated_completions'), { recursive: true });
    mkdirSync(join(folder, '.cache/fish/generated_completions'), { recursive: true });
    writeFileSync(join(folder, file), (await runCli(['completion', shell])).stdout);
    writeFileSync(join(folder, 'my stock.csv'), '');
    writeFileSync(
      join(folder, 'bin/deckhand'),
      `#!/bin/sh\n[ "$1" != __complete ] || exec '${process.execPath}' '${MAIN}' "$@"\nIFS='|'; echo "$*" >>log\n`,
      { mode: 0o755 },
    );
    const env = { HOME: folder, TERM: 'xterm', SHELL: '/bin/sh', PATH: `${folder}/bin:${process.env.PATH}` };
    const child = execa('script', ['-qec', start, '/dev/null'], {
      cwd: folder,
      env,
      extendEnv: false,
      reject: false,
    });
    t.teardown(() => child.kill());
    // fish 4 waits for the terminal to say what it is.
    child.stdout.on('data', (text) => /\[0?c/.test(text) && child.stdin.write('\x1b[?6c'));
    const lines = () => (existsSync(log) ? readFileSync(log, 'utf8').split('\n').slice(0, -1) : []);
    const type = async (keys) => {
      const count = lines().length;
      child.stdin.write(`${keys}\n`);
      return until(() => lines()[count], keys);
    };

    await type(`${setup}; deckhand ready`);
    t.equal(await type('deckhand snapshots ta\ttank@a --comm\t'), 'snapshots|take|tank@a|--comment');
    t.equal(await type('deckhand inventory export --format=x\t'), 'inventory|export|--format=xlsx');
    t.equal(await type('deckhand inventory import Rack\\ 2 my\t'), 'inventory|import|Rack 2|my stock.csv');
    child.stdin.end('exit\n');
    await child;
  });
}
