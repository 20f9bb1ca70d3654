import { execFileSync, spawnSync } from 'node:child_process';
import t from 'tap';
import { describeTrouble, findFullDisk } from '../../../dist/platform/store/trouble.js';
import { scratchFolder } from '../../support/folders.js';

const MODULE = new URL('../../../dist/platform/store/trouble.js', import.meta.url).href;
const skip = spawnSync('unshare', ['--mount', 'true']).status !== 0 && 'needs a mount namespace';

t.test('each failure gets the advice of its kind', async (t) => {
  const failure = (message, code, cause) => Object.assign(new Error(message, { cause }), { code });
  for (const [error, kind] of [
    [failure('could not extend file', '53100'), 'full'],
    [failure('could not create file "x": Read-only file system', '42501'), 'readOnly'],
    [failure('permission denied for table jobs', '42501'), 'down'],
    [failure('invalid page in block 0', 'XX001'), 'damaged'],
    [failure('PostgreSQL does not start: incorrect checksum. Run `deckhand restore --latest`'), 'damaged'],
    [failure('Cannot open the private database', undefined, failure('', 'CONNECT_TIMEOUT')), 'hung'],
    [failure('', 'ECONNREFUSED'), 'down'],
  ])
    t.match(describeTrouble(error), { kind, reason: /./ }, error.message);
});

t.test('a full disk is found by its room, whatever PostgreSQL could log', { skip }, async (t) => {
  const folder = scratchFolder();
  t.equal(await findFullDisk(folder), undefined);
  const code = `import('${MODULE}').then(async (m) => console.log((await m.findFullDisk('${folder}')).kind))`;
  const script = 'mount -t tmpfs -o size=4k tmpfs "$0" && exec "$@"';
  const args = ['--mount', 'sh', '-c', script, folder, process.execPath, '-e', code];
  t.equal(execFileSync('unshare', args, { encoding: 'utf8' }), 'full\n');
});
