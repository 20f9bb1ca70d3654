import { randomBytes } from 'node:crypto';
import { closeSync, mkdirSync, openSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import t from 'tap';
import { digestStream } from '../../../dist/features/replication/transfer/stream-records.js';
import { scratchFolder } from '../../support/folders.js';
import { startReplication, TASKS } from '../../support/replication.js';
import { startSshd, withoutSshd } from '../../support/sshd.js';
import { until } from '../../support/wait.js';
import { startZfs, withoutZfs } from '../../support/zfs.js';

const NOTE = `two\nlines\tof ü '! ${'x'.repeat(950)}`;

t.test('getting a dataset back', { skip: withoutZfs || withoutSshd }, async (t) => {
  const rig = await startReplication(t);
  const { zfs, api, tank, vault, prepare, run, read, get, write, fileOf, labels, below, alertOf } = rig;
  const { restore, verify } = rig;

  await zfs.zfs('set', 'compression=gzip', tank.name);
  const { source, copy, task, snap } = await prepare('home', ['web']);
  const site = join(zfs.folder, 'site');
  await zfs.zfs('set', 'quota=50M', source);
  await zfs.zfs('set', `my:note=${NOTE}`, source);
  await zfs.zfs('set', `mountpoint=${site}`, `${source}/web`);
  const precious = randomBytes(300_000);
  await write(source, 'file', Buffer.concat([Buffer.alloc(300_000), precious]));
  await write(`${source}/web`, 'page', 'one');
  await snap('1');
  await write(`${source}/web`, 'page', 'two');
  await snap('2');
  await run(task);

  await t.test('properties are kept with the copy, and none takes effect there', async (t) => {
    t.strictSame(
      [await get('quota', copy), await get('mountpoint', `${copy}/web`), await get('mounted', `${copy}/web`)],
      ['0', `${vault.mountpoint}/home/web`, 'no'],
    );
    t.match(await get('deckhand:properties', `${copy}/web`), site);
  });

  await t.test('a restore beside the original overwrites nothing, and mounts over nothing', async (t) => {
    t.match(await restore(task, { to: source }), { status: 409 });
    t.match(await restore(task, { to: `${tank.name}/x`, snapshot: 'none' }), { status: 404 });
    const to = `${vault.name}/beside`;
    mkdirSync(zfs.reach(vault.mountpoint, 'beside'));
    writeFileSync(zfs.reach(vault.mountpoint, 'beside/mine'), '');
    t.match(await restore(task, { to, snapshot: '1', history: false }), {
      outcome: 'succeeded',
      log: /not mounted at .*holds files[^]*did not get its mount point/,
    });
    t.strictSame(
      [await get('mounted', to), await get('canmount', to), await labels(to)],
      ['no', 'noauto', ['1']],
    );
    t.equal(readFileSync(await fileOf(`${to}/web`, 'page'), 'utf8'), 'one');
    t.strictSame([await get('compression', to), await get('quota', to)], ['gzip', String(50 * 2 ** 20)]);
  });

  await t.test('a lost dataset comes back as it was, and the task goes on from there', async (t) => {
    await api.post(`${task.path}/release`);
    await zfs.destroy('-r', source);
    t.match(await restore(task, { to: source }), { outcome: 'succeeded' });
    t.strictSame(
      [await below(source), await labels(source)],
      [
        ['', '/web'],
        ['1', '2'],
      ],
    );
    t.equal(readFileSync(zfs.reach(site, 'page'), 'utf8'), 'two');
    t.strictSame([await get('my:note', source), await get('deckhand:copy', source)], [NOTE, '-']);
    await write(source, 'more', 'it is writable');
    await snap('3');
    t.match(await run(task), { last_error: null, last_snapshot: `${source}@3` });
  });

  await t.test('the checksum of a stream covers its data, however the stream is chunked', async (t) => {
    await zfs.run('sh', '-c', `zfs send ${copy}@1 > ${zfs.folder}/stream`);
    const stream = readFileSync(`${zfs.folder}/stream`);
    const digest = (size) =>
      digestStream(
        Readable.from(
          Array.from({ length: Math.ceil(stream.length / size) }, (_, n) =>
            stream.subarray(n * size, (n + 1) * size),
          ),
        ),
      );
    const whole = await digest(stream.length);
    t.strictSame([await digest(311), whole.guid], [whole, await get('guid', `${copy}@1`)]);
    stream[stream.indexOf(precious.subarray(0, 32))] ^= 1;
    t.not((await digest(4096)).digest, whole.digest);
    await t.rejects(digestStream(Readable.from([stream.subarray(0, -1)])), /ends before/);
  });

  await t.test('a scheduled verification passes, and one of a damaged copy alerts', async (t) => {
    await api.patch(task.path, { verify_frequency: '* * * * * *' });
    await until(async () => (await read(task)).verification?.last_success);
    await api.patch(task.path, { verify_frequency: null });
    await until(async () => (await read(task)).verification.state === 'idle');
    t.match((await read(task)).verification, { last_result: /match the source: 2$/, next_run: null });

    await until(() =>
      zfs.zpool('export', vault.name).then(
        () => true,
        () => false,
      ),
    );
    const [disk, needle] = [readFileSync(vault.disks[0]), precious.subarray(150_000, 150_032)];
    const file = openSync(vault.disks[0], 'r+');
    for (let at = disk.indexOf(needle); at >= 0; at = disk.indexOf(needle, at + 1))
      writeSync(file, 'damage', at);
    closeSync(file);
    await zfs.zpool('import', '-d', zfs.folder, '-o', 'cachefile=none', vault.name);
    t.match(await verify(task), { last_error: `${copy}@3 cannot be read` });
    t.match(await alertOf('CopyVerificationAlert', task), {
      severity: 'PROBLEM',
      details: /1 of 2 datasets/,
    });
  });

  await t.test('over ssh', async (t) => {
    const remote = await startZfs(t);
    const far = await remote.createPool();
    // The account greets without a newline, and its zfs allows what the manual delegates for pulling.
    const programs = scratchFolder();
    const script = (name, text) =>
      writeFileSync(join(programs, name), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
    script('shell', `printf 'Welcome'; PATH=${programs}:$PATH exec /bin/sh "$@"`);
    script(
      'zfs',
      `echo "$1" >> ${programs}/calls
      case $1 in -\\?|list|get|send|hold|release) PATH=\${PATH#*:} exec zfs "$@" ;; esac
      echo "cannot $1: permission denied" >&2; exit 1`,
    );
    const sshd = await startSshd(t, { ...remote, shell: join(programs, 'shell') });
    const jump = await startSshd(t, { wrap: [] });
    const login = { ...sshd.login, jump_host: '127.0.0.1', jump_port: jump.login.port };
    const dataset = `${far.name}/data`;
    await remote.zfs('create', '-o', 'my:owner=ann', dataset);
    writeFileSync(remote.reach(far.mountpoint, 'data/file'), 'far away');
    for (const label of ['1', '2', '3']) await remote.zfs('snapshot', `${dataset}@${label}`);

    await t.test('a fresh host needs only the address, also through a jump host', async (t) => {
      const request = { ...login, copy: dataset, to: `${tank.name}/fresh`, password: sshd.password };
      t.match(await restore({ path: TASKS.slice(0, -1) }, request), {
        status: 424,
        text: /restrict,port-forwarding/,
      });
      const fingerprints = { fingerprint: sshd.fingerprint(), jump_fingerprint: jump.fingerprint() };
      t.match(
        await restore(
          { path: TASKS.slice(0, -1) },
          { ...request, ...fingerprints, jump_password: jump.password },
        ),
        { outcome: 'succeeded' },
      );
      t.equal(readFileSync(await fileOf(request.to, 'file'), 'utf8'), 'far away');
      t.equal(await get('my:owner', request.to), 'ann');
      t.equal(
        jump.authorizedKeys().trim(),
        (await api.get(`${TASKS}public_key?jump=true`)).body.authorized_key,
      );
    });

    await t.test(
      'a task pulls through an account that can only send, and the source cannot erase the copy',
      async (t) => {
        const fields = { ...login, direction: 'pull', dataset, target: `${tank.name}/pulled` };
        t.match(await api.put(TASKS, { ...fields, target_retention: 'source' }), {
          status: 400,
          text: /erase/,
        });
        t.match(await api.put(TASKS, { ...fields, dataset: `${dataset}/none` }), { status: 404 });
        const pull = await rig.create(TASKS, fields);
        await until(async () => (await pull.idle()).last_snapshot === `${dataset}@3`);
        t.match(await verify(pull), { last_error: null });
        await api.patch(pull.path, { frequency: 'manual' });

        await api.post(`${pull.path}/release`);
        await remote.destroy('-r', dataset);
        await remote.zfs('create', dataset);
        await remote.zfs('snapshot', `${dataset}@3`);
        t.match(await run(pull), { state: 'stopped', obstacle: { reason: 'conflict' } });
        t.strictSame(await labels(pull.copy), ['1', '2', '3']);
        t.notMatch(readFileSync(`${programs}/calls`, 'utf8'), /destroy|set|receive|snapshot/);

        await jump.stop();
        jump.renewHostKey();
        await jump.start();
        await until(async () => (await run(pull)).obstacle?.reason === 'host_key');
        t.match(await read(pull), { last_error: 'The jump host does not show the pinned host key' });
      },
    );
  });

  t.strictSame(
    rig.daemon.log.filter(({ err }) => err),
    [],
  );
});
