// The installed program under its service files. No service manager runs here: the unit's commands are run as
// systemd would, and the rc.d scripts under the stand-ins in support/freebsd-rc.
import { appendFileSync, existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { readAddress } from '../../dist/platform/process/address-file.js';
import { scratchFolder } from '../support/folders.js';
import { configureService, ROOT, run, without } from '../support/install.js';
import { makeGate } from '../support/jobs.js';
import { isAlive } from '../support/processes.js';
import { until } from '../support/wait.js';

const STAND_INS = join(ROOT, 'test/support/freebsd-rc');
const withoutSysusers = without('systemd-sysusers') || (process.getuid() !== 0 && 'needs root');
const prefix = scratchFolder();
const config = join(prefix, 'etc/deckhand.conf');
const unitFile = (name) => join(prefix, `lib/systemd/system/${name}.service`);
const deckhand = (...args) => run(join(prefix, 'bin/deckhand'), args, { cwd: '/' });

for (const TARGET_OS of ['Linux', 'FreeBSD']) {
  await execa('sh', [join(ROOT, 'scripts/install.sh')], { env: { PREFIX: prefix, DESTDIR: '', TARGET_OS } });
}
const daemon = configureService(t, config);
const goodConfig = readFileSync(config, 'utf8');

/** Resolves to the pid of a daemon other than `former`, once it serves. */
function started(former) {
  return until(() => {
    const pid = existsSync(daemon.stateDir) && readAddress(daemon.stateDir)?.pid;
    return pid !== former && pid;
  }, 'the service to start');
}

async function jobOutlives(t, restart) {
  const gate = makeGate(daemon);
  const { stdout: id } = await deckhand(
    'run',
    '-d',
    '--',
    'sh',
    '-c',
    `echo before; ${gate.wait}; echo after`,
  );
  await gate.reached();
  await restart();
  gate.open();
  t.equal((await deckhand('logs', '-f', id)).stdout, 'before\nafter', 'a job outlives a restart');
}

t.test('systemd-analyze finds nothing', { skip: without('systemd-analyze') }, async (t) => {
  const units = ['deckhand', 'deckhand-bridge'].map(unitFile);
  const { all, exitCode } = await run('systemd-analyze', ['verify', '--man=no', ...units]);
  t.same([all, exitCode], ['', 0]);
});

t.test('systemd-sysusers makes two accounts that cannot log in', { skip: withoutSysusers }, async (t) => {
  const root = scratchFolder();
  mkdirSync(join(root, 'etc'));
  await execa('systemd-sysusers', [`--root=${root}`, '-'], {
    inputFile: join(prefix, 'lib/sysusers.d/deckhand.conf'),
  });
  t.match(
    readFileSync(join(root, 'etc/passwd'), 'utf8'),
    /^deckhand:.*nologin\ndeckhand-bridge:.*nologin\n$/,
  );
});

t.test("the systemd unit's commands", async (t) => {
  const unit = readFileSync(unitFile('deckhand'), 'utf8');
  const valuesOf = (key) => [...unit.matchAll(new RegExp(`^${key}=(.*)$`, 'gm'))].map(([, value]) => value);
  const variables = valuesOf('Environment').flatMap((line) => line.split(' ').map((pair) => pair.split('=')));
  const env = { ...Object.fromEntries(variables), DECKHAND_LOG: 'stdout' };
  let main;
  const start = async () => {
    const [program, ...args] = valuesOf('ExecStart')[0].split(' ');
    main = execa(program, args, { env, cwd: '/', reject: false });
    await started();
  };
  t.teardown(async () => void (main.kill(), await main));
  t.same(valuesOf('KillMode'), ['process'], 'only the main process is signalled');

  await start();
  await jobOutlives(t, async () => {
    main.kill('SIGTERM');
    t.equal((await main).exitCode, 0);
    await start();
  });
  await deckhand('call', 'POST', '/api/restart');
  t.same([String((await main).exitCode)], valuesOf('RestartForceExitStatus'));
});

/** An installed rc.d script, with FreeBSD's own paths turned to the stand-ins. */
function rcScript(t, name, variables) {
  const folder = scratchFolder();
  const [script, RC_CONF, DAEMON_OUTPUT] = [name, 'rc.conf', 'output'].map((file) => join(folder, file));
  const text = readFileSync(join(prefix, 'etc/rc.d', name), 'utf8')
    .replace('. /etc/rc.subr', `. ${STAND_INS}/rc.subr`)
    .replace('=/usr/sbin/daemon', `="${process.execPath} ${STAND_INS}/daemon.js"`)
    .replaceAll('/var/run/', `${folder}/`);
  writeFileSync(script, text);
  const lines = Object.entries({ enable: 'YES', ...variables }).map(
    ([key, value]) => `${name}_${key}="${value}"\n`,
  );
  writeFileSync(RC_CONF, lines.join(''));
  writeFileSync(DAEMON_OUTPUT, '');
  const service = (verb) => run('sh', [script, verb], { env: { RC_CONF, DAEMON_OUTPUT } });
  t.teardown(() => service('stop'));
  return {
    service,
    printed: (text) => until(() => readFileSync(DAEMON_OUTPUT, 'utf8').includes(text), text),
    setPid: (pid) => writeFileSync(join(folder, `${name}.pid`), String(pid)),
    childPid: () => Number(readFileSync(join(folder, `${name}_child.pid`), 'utf8')),
  };
}

t.test('rc.d/deckhand', async (t) => {
  const { service, printed, setPid } = rcScript(t, 'deckhand', { args: '--log stdout' });
  t.equal((await service('reload')).exitCode, 1, 'nothing to reload yet');
  const bystander = execa('sleep', ['600'], { reject: false });
  setPid(bystander.pid);
  await service('stop');
  t.ok(isAlive(bystander.pid), 'a stale pid is not signalled');
  bystander.kill();
  t.equal((await service('start')).exitCode, 0);
  let pid = await started();
  t.match((await service('status')).all, 'deckhand is running');

  appendFileSync(config, 'PING_SECONDS=often\n');
  for (const verb of ['configtest', 'reload', 'restart']) {
    t.match(
      await service(verb),
      { exitCode: 1, all: /deckhand.conf:\d+: PING_SECONDS/ },
      `a bad config stops ${verb}`,
    );
  }
  writeFileSync(config, `${goodConfig}PING_SECONDS=20\n`);
  await service('reload');
  await printed('"changed":["PING_SECONDS"]');
  t.ok(isAlive(pid));

  await jobOutlives(t, async () => {
    await service('restart');
    pid = await started(pid);
    process.kill(pid, 'SIGKILL');
    pid = await started(pid);
  });
  t.equal((await service('stop')).exitCode, 0);
  t.same(
    [isAlive(pid), daemon.postgresPid],
    [false, undefined],
    'stop waits for the daemon and its database',
  );
  t.equal((await service('status')).exitCode, 1);
});

t.test('rc.d/deckhand_bridge', async (t) => {
  const dir = join(scratchFolder(), 'bridge');
  mkdirSync(join(dir, 'allowed'), { recursive: true });
  const runas = process.getuid() === 0 ? 'nobody' : userInfo().username;
  const { service, printed, childPid } = rcScript(t, 'deckhand_bridge', {
    dir,
    runas,
    args: '--port 0 --log stdout',
  });
  t.equal((await service('start')).exitCode, 0);
  await printed('is ready');
  const uid = Number((await run('id', ['-u', runas])).stdout);
  t.equal(statSync(join(dir, 'allowed')).uid, uid, 'keys allowed before the first start are handed over');
  const pid = childPid();
  await service('reload');
  await printed('Reloaded the settings');
  t.equal((await service('stop')).exitCode, 0);
  t.notOk(isAlive(pid));
});
