import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpus, hostname, release, totalmem, userInfo } from 'node:os';
import t from 'tap';
import { signalProcess } from '../../../../dist/platform/host/system/processes.js';
import { renderUptime } from '../../../../dist/servers/sysadm/classes/systemmanager.js';
import { apiClient } from '../../../support/api.js';
import { startDaemon } from '../../../support/daemon.js';

const daemon = await startDaemon(t);
const admin = await daemon.connect();
const auditor = await daemon.connect({ key: await (await apiClient(daemon)).keyFor('audit') });
const call = async (action, args, socket = admin) =>
  (await socket.call('sysadm/systemmanager', { action, ...args }))[action];

/** A process in a group of its own. */
async function startSleeper(t) {
  const child = spawn('sleep', ['987'], { detached: true, stdio: 'ignore' });
  t.teardown(() => child.kill());
  await once(child, 'spawn');
  return child;
}

t.test('rpc/query shows the rights of each caller', async (t) => {
  t.equal((await admin.call('rpc/query'))['sysadm/systemmanager'], 'read/write');
  t.equal((await auditor.call('rpc/query'))['sysadm/systemmanager'], 'read');
  await t.rejects(call('batteryinfo'), { code: 400, detail: /offers systeminfo, .*killproc/ });
});

t.test('systeminfo, also under the name of the manual and over REST', async (t) => {
  const expected = {
    cpucores: String(cpus().length),
    hostname: hostname(),
    kernelversion: release(),
    totalmem: String(Math.floor(totalmem() / 2 ** 20)),
  };
  const info = await call('systeminfo');
  t.has(info, expected);
  t.match(info, { arch: /\w/, kernelident: /\w/, systemversion: /\w/, uptime: /^up .*\d:\d\d$/ });
  const { body } = await daemon.http('PUT', '/sysadm/systemmanager', { body: { action: 'systemmanager' } });
  t.has(body.args.systemmanager, expected);
  t.strictSame([59, 86_400, 191_340].map(renderUptime), ['up 0:00', 'up 1 day 0:00', 'up 2 days 5:09']);
});

t.test('memory and processors', async (t) => {
  const memory = await call('memorystats');
  t.strictSame(Object.keys(memory).sort(), ['active', 'cache', 'free', 'inactive', 'wired']);
  const bytes = Object.values(memory).reduce((sum, mebibytes) => sum + Number(mebibytes) * 2 ** 20, 0);
  t.ok(Math.abs(bytes / totalmem() - 1) < 0.1, 'the queues add up to the memory');

  const { busytotal, ...cores } = await call('cpupercentage');
  t.strictSame(
    Object.keys(cores),
    cpus().map((_, index) => `cpu${index + 1}`),
  );
  for (const busy of [busytotal, ...Object.values(cores).map((core) => core.busy)])
    t.match(busy, /^(\d\d?|100)$/);
  // A virtual machine has no sensors.
  t.match(JSON.stringify(await call('cputemps')), /^\{("cpu\d+":"-?\d+\.\dC",?)*\}$/);
});

t.test('procinfo shows arguments to admins only', async (t) => {
  const { pid } = await startSleeper(t);
  const row = (await call('procinfo'))[pid];
  t.has(row, { command: 'sleep 987', thr: '1', username: userInfo().username });
  t.match(row, { res: /^\d+K$/, size: /^\d+K$/, wcpu: /^\d+\.\d\d%$/, time: /\d:\d\d/, state: /^[A-Z]/ });
  t.equal((await call('procinfo', {}, auditor))[pid].command, 'sleep');
});

t.test('killproc signals one process, for admins', async (t) => {
  const child = await startSleeper(t);
  const [pid, ended] = [String(child.pid), once(child, 'exit')];
  await t.rejects(call('killproc', { pid, signal: 'KILL' }, auditor), { code: 403 });
  await t.rejects(call('killproc', { pid: `-${pid}` }), { code: 400, detail: /"pid" must be above 1/ });
  await t.rejects(call('killproc', { pid: `${pid} x` }), { code: 400, detail: /pid/ });
  await t.rejects(call('killproc', { pid, signal: 'STOP' }), { code: 400, detail: /signal/ });
  await t.rejects(call('killproc', { pid: daemon.pid }), { code: 400, detail: /is this daemon/ });

  t.strictSame(await call('killproc', { pid, signal: 'TERM' }), { action: 'killproc', pid, signal: 'TERM' });
  t.strictSame(await ended, [null, 'SIGTERM']);
  await daemon.logged(new RegExp(`admin sent SIGTERM to process ${pid}`));
  await t.rejects(call('killproc', { pid: 2 ** 31 - 1 }), { code: 404 }, 'an id that no kernel gives');
});

t.test('init and process groups never reach kill(2)', async (t) => {
  const kills = t.capture(process, 'kill');
  for (const pid of [1, 0, -1]) t.throws(() => signalProcess(pid, 'SIGCONT'), /must be above 1/);
  t.strictSame(kills(), []);
});
