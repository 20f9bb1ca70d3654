// Power, sysctls, devices and interfaces on FreeBSD's branches, against the stand-ins of support/scratch-host.
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { startDaemon } from '../../support/daemon.js';
import { scratchFreebsd, withoutScratchHost } from '../../support/scratch-host.js';
import { until } from '../../support/wait.js';

t.test('the original actions on FreeBSD', { skip: withoutScratchHost }, async (t) => {
  const host = scratchFreebsd(t);
  const daemon = await startDaemon(t, host.options({ SERVICE_MANAGER: 'off' }));
  const [api, socket] = [await apiClient(daemon), await daemon.connect()];
  const call = async (action, args) =>
    (await socket.call('sysadm/systemmanager', { action, ...args }))[action];

  await t.test('sysctls', async (t) => {
    const listed = await call('sysctllist');
    t.strictSame(Object.keys(listed), [
      'kern.maxfiles',
      'kern.corefile',
      'net.inet.ip.forwarding',
      'vfs.zfs.arc.max',
    ]);
    t.strictSame(listed['kern.maxfiles'], {
      value: '65536',
      type: 'integer',
      description: 'Maximum number of files',
    });
    t.strictSame(listed['vfs.zfs.arc.max'], { value: '0', type: 'uint64_t' });
    t.strictSame(await call('getsysctl', { sysctl: ['kern.version', 'net.inet'] }), {
      'kern.version': 'FreeBSD 14.1-RELEASE GENERIC\n    note: built by hand',
      'net.inet.ip.forwarding': '0',
    });
    await t.rejects(call('getsysctl', { sysctl: 'kern.nope' }), { detail: /There is no sysctl/ });
    for (const sysctl of ['kern.maxfiles=1', 'kern.maxfiles:1', '-a'])
      await t.rejects(call('getsysctl', { sysctl }), { detail: /is not the name of a sysctl/ });
    t.strictSame(host.takeCalls(), [], 'reading sets nothing');

    t.strictSame(await call('setsysctl', { sysctl: 'kern.maxfiles', value: '9000' }), {
      sysctl: 'kern.maxfiles',
      value: '9000',
      response: 'kern.maxfiles: 65536 -> 9000',
    });
    t.has((await api.put('/api/sysctls/kern.corefile', { value: '"a b"' })).body, { value: '"a b"' });
    await t.rejects(call('setsysctl', { sysctl: 'kern.maxfiles', value: 'many' }), {
      detail: /invalid integer/,
    });
    await t.rejects(call('setsysctl', { sysctl: 'kern.ostype', value: 'x' }), { detail: /is read only/ });
    t.equal((await api.get('/api/sysctls/kern.ostype', { key: await api.keyFor('audit') })).status, 200);
  });

  await t.test('devices', async (t) => {
    const intel = 'Intel Corporation';
    t.strictSame(await call('deviceinfo'), {
      em0: {
        address: 'pci0:0:31:6',
        class: 'network',
        subclass: 'ethernet',
        vendor: intel,
        device: 'Ethernet Connection (2) I219-LM',
      },
      ahci0: {
        address: 'pci0:0:23:0',
        class: 'mass storage',
        subclass: 'SATA',
        vendor: intel,
        device: '0xa102',
      },
      vgapci0: { address: 'pci0:0:2:0', class: 'display', vendor: intel, device: 'HD Graphics P530' },
      none0: { address: 'pci0:3:0:0', class: 'other', vendor: '0x1234', device: '0x5249' },
    });
  });

  await t.test('interfaces', async (t) => {
    const devices = await socket.call('sysadm/network', { action: 'list-devices' });
    t.strictSame(devices.em0, {
      ipv4: '192.0.2.10',
      ipv6: 'fe80::ff:fe00:1%em0',
      netmask: '255.255.255.0',
      description: 'Intel(R) I219-LM',
      MAC: '02:00:00:00:00:01',
      status: 'active',
      is_active: 'true',
      is_dhcp: 'false',
      is_wireless: 'false',
    });
    t.has(devices, {
      'em0.10': {
        ipv4: '0.0.0.0',
        description: 'storage, on channel 2',
        status: 'no carrier',
        is_active: 'false',
      },
      wlan0: { netmask: '255.255.255.240', status: 'associated', is_dhcp: 'true', is_wireless: 'true' },
    });
    t.has(await socket.call('sysadm/network', { action: 'list-settings' }), {
      em0: {
        static_ipv4: '192.0.2.10',
        static_netmask: '255.255.255.0',
        static_gateway: '192.0.2.1',
        use_dhcp: 'false',
      },
      'em0.10': { associated_device: 'em0', static_gateway: '' },
      wlan0: {
        associated_device: 'iwm0',
        wifi_ssid: 'the shop',
        wifi_channel: '6',
        wifi_country: 'DE',
        wifi_use_wpa: 'true',
      },
    });
    t.has((await api.get('/api/network/')).body, {
      em0: { gateways: ['192.0.2.1'] },
      lo0: { has_carrier: null },
    });
  });

  await t.test('halt, but not as a dry run or in a jail', async (t) => {
    host.takeCalls();
    await t.rejects(call('reboot', { dry_run: true }), { detail: /dry.run/ });
    const sysctls = host.read('sysctls');
    host.write('sysctls', sysctls.replace('jailed|integer|r|0', 'jailed|integer|r|1'));
    await t.rejects(call('reboot'), { detail: /A jail/ });
    host.write('sysctls', sysctls);
    t.strictSame(await call('halt'), { response: 'true' });
    await until(() => host.read('calls'));
    t.strictSame(host.takeCalls(), ['shutdown -p now']);
  });

  await t.test('with SERVICE_MANAGER=off there are no services', async (t) => {
    t.notOk((await socket.call('rpc/query', {}))['sysadm/services']);
    t.match(await api.get('/api/services/'), { status: 501, text: /SERVICE_MANAGER/ });
  });
});
