// The shutdown program and /proc/sys are the test's own. The interfaces are real, in a network namespace.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import t from 'tap';
import { searchPath } from '../../../dist/platform/host/programs.js';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { watchAlerts } from '../../support/host.js';
import { makeGate } from '../../support/jobs.js';
import { scratchLinux, withoutScratchHost } from '../../support/scratch-host.js';
import { until } from '../../support/wait.js';

t.test('power and sysctls on Linux', { skip: withoutScratchHost }, async (t) => {
  const host = scratchLinux();
  host.write('proc-sys/vm/swappiness', '60\n');
  host.write('proc-sys/vm/stat_refresh', '', 0o600);
  host.write('proc-sys/net/ipv4/conf/eth0.10/forwarding', '0\n');
  host.write('proc-sys/net/ipv4/tcp_fastopen_key', 'first-key\n', 0o600);
  const daemon = await startDaemon(t, host.options());
  const api = await apiClient(daemon);
  const auditor = { key: await api.keyFor('audit') };
  const trail = async () => JSON.stringify((await api.get('/api/audit/')).body);
  const nextCall = async () => (await until(() => host.read('calls'))) && host.takeCalls();

  await t.test('sysctls', async (t) => {
    const names = async (options) => Object.keys((await api.get('/api/sysctls/', options)).body).sort();
    const open = ['net.ipv4.conf.eth0/10.forwarding', 'vm.swappiness'];
    t.strictSame(await names(auditor), open);
    t.strictSame(await names(), [open[0], 'net.ipv4.tcp_fastopen_key', open[1]]);
    t.equal((await api.get('/api/sysctls/net.ipv4.tcp_fastopen_key', auditor)).status, 404);
    t.equal((await daemon.cli(['sysctl', 'get', 'kernel'])).stdout, 'kernel.random.boot_id: scratch');

    t.equal((await daemon.cli(['sysctl', 'set', 'vm.swappiness=5'])).stdout, 'vm.swappiness: 60 -> 5');
    const put = (name, value, options) =>
      api.put(`/api/sysctls/${encodeURIComponent(name)}`, { value }, options);
    await put(open[0], 1);
    t.equal(host.read('proc-sys/net/ipv4/conf/eth0.10/forwarding'), '1\n');
    for (const [name, value, status] of [
      ['vm', '1', 400],
      ['vm.nope', '1', 404],
      ['vm.//.vm.swappiness', '1', 400],
      ['vm.swappiness', '1\n2', 400],
    ])
      t.equal((await put(name, value)).status, status, `${name}=${value}`);
    t.equal((await put('vm.swappiness', 1, auditor)).status, 403);
    t.equal(host.read('proc-sys/vm/swappiness'), '5\n');

    await put('net.ipv4.tcp_fastopen_key', 'second-key');
    await (
      await daemon.connect()
    ).call('sysadm/systemmanager', {
      action: 'setsysctl',
      sysctl: 'net.ipv4.tcp_fastopen_key',
      value: 'third-key',
    });
    await until(async () => /setsysctl/.test(await trail()));
    t.match(await trail(), /"old_value":"60"/);
    t.notMatch((await trail()) + JSON.stringify(daemon.log), /(first|second|third)-key/);
  });

  await t.test('a running job is named, and holds a reboot back unless it is forced', async (t) => {
    const gate = makeGate(daemon);
    await daemon.cli(['run', '-d', '--name', 'nightly', '--', 'sh', '-c', gate.wait]);
    await gate.reached();
    t.match(await api.post('/api/power/reboot'), { status: 409, text: /nightly/ });
    t.match(await daemon.cli(['reboot', '--yes']), {
      exitCode: 1,
      stderr: /job \d+, nightly: sh -c.*--force/s,
    });
    t.match(await daemon.cli(['halt']), { exitCode: 1, stderr: /nightly.*no terminal/s });
    t.equal((await api.post('/api/power/reboot?force=1', { dry_run: true })).status, 400);
    t.equal((await api.post('/api/power/reboot?force=1', undefined, auditor)).status, 403);

    t.match(await daemon.cli(['reboot', '--force']), {
      exitCode: 0,
      stdout: /is rebooting/,
      stderr: /nightly/,
    });
    t.strictSame(await nextCall(), ['shutdown -r now'], 'and nothing before it');
    t.match(await trail(), /"summary":"Reboot the host","object":null,"outcome":"succeeded"/);
    gate.open();
  });

  await t.test('a shutdown that fails after the answer raises an alert', async (t) => {
    host.write('shutdown.fails');
    await until(async () => (await api.post('/api/power/halt')).status === 202);
    t.strictSame(await nextCall(), ['shutdown -h -P now']);
    t.match(await watchAlerts(api).raised('ShutdownFailedAlert'), { details: /Failed to talk to init/ });
  });

  await t.test("the machine's devices are listed", async (t) => {
    const { body } = await api.get('/api/devices/', auditor);
    const addresses = existsSync('/sys/bus/pci/devices') ? readdirSync('/sys/bus/pci/devices') : [];
    t.strictSame(
      Object.values(body).map(({ address }) => address),
      addresses.sort(),
    );
  });

  await t.test('HOST_CONTROL=false refuses all three', async (t) => {
    await daemon.restart({ HOST_CONTROL: false });
    for (const action of ['reboot', 'halt'])
      t.match(await api.post(`/api/power/${action}?force=1`), { status: 409, text: /HOST_CONTROL/ });
    t.match(await api.put('/api/sysctls/vm.swappiness', { value: 1 }), { status: 409, text: /HOST_CONTROL/ });
  });
});

const withoutNetwork = spawnSync('unshare', ['-n', 'ip', 'link']).status !== 0 && 'needs a network namespace';

t.test('interfaces, as the real ip shows them', { skip: withoutNetwork }, async (t) => {
  const script = `
    ip link add near address 02:00:00:00:00:01 type veth peer name far
    ip link set near up alias uplink
    ip address add 192.0.2.10/24 dev near
    ip address add 198.51.100.7/28 dev far valid_lft 600 preferred_lft 600
    ip route add default via 192.0.2.1
    exec "$@"`;
  const module = new URL('../../../dist/platform/host/network/linux.js', import.meta.url);
  const program = `console.log(JSON.stringify(await (await import('${module}')).readLinuxInterfaces()))`;
  const args = ['-n', 'sh', '-ec', script, 'sh', process.execPath, '--input-type=module', '-e', program];
  const listed = JSON.parse(execFileSync('unshare', args, { env: { PATH: searchPath() } }));
  t.has(Object.fromEntries(listed.map((each) => [each.name, each])), {
    lo: { mac: '', has_carrier: null },
    near: {
      description: 'uplink',
      mac: '02:00:00:00:00:01',
      is_up: true,
      has_carrier: false,
      gateways: ['192.0.2.1'],
      addresses: [{ family: 'ipv4', address: '192.0.2.10', prefix: 24 }],
      settings: { dhcp: false, ipv4: '192.0.2.10', netmask: '255.255.255.0', gateway: '192.0.2.1' },
    },
    far: { description: 'veth', is_up: false, settings: { dhcp: true, ipv4: '' } },
  });
});
