import {
  appendFileSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { scratchFolder } from '../support/folders.js';
import { makeWithoutBuild, run, without } from '../support/install.js';

const skip = without('bmake') || without('make');

function filesIn(folder) {
  const names = readdirSync(folder, { recursive: true });
  return names.filter((name) => !lstatSync(join(folder, name)).isDirectory()).sort();
}

t.test('a staged install, a second one, and its removal', { skip }, async (t) => {
  const stage = join(scratchFolder(), 'a stage');
  const make = async (program, target, TARGET_OS = 'Linux') => {
    const result = await makeWithoutBuild(program, target, { DESTDIR: stage, PREFIX: '/usr' }, { TARGET_OS });
    t.equal(result.exitCode, 0, `${program} ${target}`, { output: result.all });
    return result.all;
  };
  const read = (name) => readFileSync(join(stage, name), 'utf8');
  const modeOf = (name) => lstatSync(join(stage, name)).mode & 0o777;

  await make('bmake', 'install');
  const files = filesIn(stage);
  t.same(
    files.filter((name) => !/^usr\/(lib\/deckhand|share\/doc|share\/examples)\//.test(name)),
    [
      'etc/deckhand.conf',
      'etc/deckhand_bridge.conf',
      'etc/pam.d/deckhand',
      'usr/bin/deckhand',
      'usr/lib/systemd/system/deckhand-bridge.service',
      'usr/lib/systemd/system/deckhand.service',
      'usr/lib/sysusers.d/deckhand.conf',
      'usr/share/bash-completion/completions/deckhand',
      'usr/share/fish/vendor_completions.d/deckhand.fish',
      'usr/share/man/man8/deckhand.8',
      `usr/share/zsh/${existsSync('/etc/debian_version') ? 'vendor-completions' : 'site-functions'}/_deckhand`,
    ],
  );
  t.match(
    read('usr/lib/systemd/system/deckhand.service'),
    /=\/etc\/deckhand.conf .*^ExecStart=\/usr\/bin\/deckhand /ms,
  );
  t.equal(modeOf('etc/deckhand.conf'), 0o600);
  const program = files.filter(
    (name) => name.startsWith('usr/') && !lstatSync(join(stage, name)).isSymbolicLink(),
  );
  t.same(
    program.filter((name) => (modeOf(name) & 0o026) !== 0o004),
    [],
    'all may read it, and only root write',
  );
  t.notOk(existsSync(join(stage, 'usr/lib/deckhand/node_modules/typescript')));
  t.match((await run(join(stage, 'usr/bin/deckhand'), ['--version'])).all, /^\d+\.\d+\.\d+$/);

  appendFileSync(join(stage, 'etc/deckhand.conf'), 'PORT=4000\n');
  mkdirSync(join(stage, 'var/lib/deckhand'), { recursive: true });
  writeFileSync(join(stage, 'var/lib/deckhand/admin.key'), 'kept');
  writeFileSync(join(stage, 'usr/lib/deckhand/dist/cli/commands/withdrawn.js'), '');
  t.match(await make('make', 'install'), 'Kept /etc/deckhand.conf');
  t.same(filesIn(stage), [...files, 'var/lib/deckhand/admin.key'], 'nothing of the old program stays');

  await make('make', 'uninstall');
  await make('bmake', 'uninstall');
  t.same(filesIn(stage), ['etc/deckhand.conf', 'var/lib/deckhand/admin.key']);
  t.match(read('etc/deckhand.conf'), /PORT=4000\n$/);
});

t.test(
  'a prefix that a service file cannot hold is refused before anything is written',
  { skip },
  async (t) => {
    const DESTDIR = scratchFolder();
    for (const PREFIX of ['relative', '/with space', '/a|b', '/']) {
      const { exitCode, all } = await makeWithoutBuild('make', 'install', { DESTDIR, PREFIX });
      t.match([exitCode, all], [1, /PREFIX must be an absolute path/], PREFIX);
    }
    t.same(readdirSync(DESTDIR), []);
  },
);
