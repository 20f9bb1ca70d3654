import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { findProgram } from '../../dist/platform/host/programs.js';
import { scratchFolder } from './folders.js';

export const withoutApt = ['apt-get', 'dpkg-deb', 'dpkg-scanpackages'].every(findProgram)
  ? false
  : 'needs apt and dpkg-dev';

const FOLDERS = [
  ...['etc/apt/apt.conf.d', 'etc/apt/preferences.d', 'etc/apt/sources.list.d', 'run'],
  ...['var/lib/apt/lists/partial', 'var/cache/apt/archives/partial', 'var/log/apt'],
  ...['var/lib/dpkg/info', 'var/lib/dpkg/updates'],
];

function put(path, text) {
  mkdirSync(dirname(path), { recursive: true, mode: 0o755 });
  writeFileSync(path, text);
}

/** An empty system for the real apt and dpkg, with a folder as its only source. `env` points a daemon at it. */
export function aptRoot() {
  const home = scratchFolder();
  const [root, source, config] = ['root', 'source', 'apt.conf'].map((name) => join(home, name));
  for (const folder of [source, ...FOLDERS.map((name) => join(root, name))])
    mkdirSync(folder, { recursive: true });
  put(join(root, 'var/lib/dpkg/status'), '');
  put(join(root, 'etc/apt/sources.list'), `deb [trusted=yes] file:${source} ./\n`);
  put(
    config,
    `Dir "${root}/";
     Dir::State::status "${root}/var/lib/dpkg/status";
     DPkg::Options { "--root=${root}"; "--force-not-root"; "--log=${root}/var/log/dpkg.log"; };
     APT::Sandbox::User "root";`,
  );

  async function build({
    name,
    version = '1.0',
    depends,
    section = 'misc',
    comment = 'A test package',
    hostFiles = [],
  }) {
    const tree = join(home, 'build', `${name}_${version}`);
    const control = {
      Package: name,
      Version: version,
      Architecture: 'all',
      Section: section,
      Maintainer: 'Test <test@example.org>',
      'Installed-Size': 2,
      ...(depends && { Depends: depends }),
      Description: `${comment}\n First paragraph.\n .\n Second paragraph.`,
    };
    const lines = Object.entries(control).map(([field, value]) => `${field}: ${value}\n`);
    put(join(tree, 'DEBIAN/control'), lines.join(''));
    put(join(tree, 'opt', name), version);
    for (const path of hostFiles) cpSync(path, join(tree, path), { recursive: true, dereference: true });
    await execa('dpkg-deb', ['--root-owner-group', '-Znone', '--build', tree, source]);
  }

  return {
    root,
    source,
    env: { APT_CONFIG: config },
    /** Each package installs one file, /opt/<name>, which holds its version, and copies of its `hostFiles`. */
    async publish(...packages) {
      for (const description of packages) await build(description);
      await execa('dpkg-scanpackages', ['.'], { cwd: source, stdout: { file: join(source, 'Packages') } });
    },
  };
}
