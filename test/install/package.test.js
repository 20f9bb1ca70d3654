// What `npm pack` makes, with only the required dependencies beside it, as on FreeBSD.
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { startDaemon } from '../support/daemon.js';
import { scratchFolder } from '../support/folders.js';
import { ROOT } from '../support/install.js';
import { jobClient } from '../support/jobs.js';

const readJson = (name) => JSON.parse(readFileSync(join(ROOT, name), 'utf8'));
const copy = (name, folder) => cpSync(join(ROOT, name), join(folder, name), { recursive: true });
const skip = !existsSync('/usr/lib/postgresql') && "Debian's PostgreSQL is not installed";

/** Packs a copy without its scripts, since `prepare` would build again under the other tests. */
async function unpackedPackage() {
  const [source, target] = [scratchFolder(), scratchFolder()];
  const manifest = { ...readJson('package.json'), scripts: {} };
  for (const name of ['.gitignore', 'conf', 'daemon', 'dist', 'docs', 'rc.d', 'scripts']) copy(name, source);
  for (const name of manifest.bundleDependencies) copy(`node_modules/${name}`, source);
  writeFileSync(join(source, 'package.json'), JSON.stringify(manifest));
  const options = ['--offline', '--silent', `--cache=${scratchFolder()}`];
  const { stdout: tarball } = await execa('npm', ['pack', ...options], { cwd: source });
  await execa('tar', ['-xf', join(source, tarball), '--strip-components=1'], { cwd: target });
  for (const [path, { dev, optional, devOptional }] of Object.entries(
    readJson('package-lock.json').packages,
  )) {
    if (path !== '' && !dev && !optional && !devOptional) copy(path, target);
  }
  return { folder: target, main: join(target, manifest.bin.deckhand) };
}

t.test("the package runs the main job on the node engine and the host's PostgreSQL", { skip }, async (t) => {
  const { folder, main } = await unpackedPackage();
  for (const name of ['conf/deckhand.conf', 'rc.d/deckhand', 'docs/deckhand.8'])
    t.ok(existsSync(join(folder, name)), name);

  const daemon = await startDaemon(t, { main, spawnOptions: { cwd: '/' } });
  t.match(
    readFileSync(join(daemon.stateDir, 'postgres/postmaster.opts'), 'utf8'),
    /^\/usr\/lib\/postgresql\//,
  );
  const jobs = await jobClient(daemon);
  await jobs.socket.subscribe(['system-state', 'life-preserver']);
  t.ok((await jobs.socket.event('system_state')).hostname);
  t.match(await jobs.run(['echo one', 'echo two'], 'chain'), { 'echo one': 'one\n', 'echo two': 'two\n' });
  t.same([...new Set(jobs.eventsOf('chain').map(({ state }) => state))], ['pending', 'running', 'finished']);
  t.equal((await daemon.http('GET', '/')).status, 200, 'the console');

  const importer = [
    '--input-type=module',
    '-e',
    "console.log(Object.keys(await import('deckhand')).length > 0)",
  ];
  t.equal((await execa(process.execPath, importer, { cwd: folder })).stdout, 'true', 'the client library');
});
