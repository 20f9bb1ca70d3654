import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { execa } from 'execa';
import t from 'tap';
import { ENGINES, startDaemon } from '../support/daemon.js';
import { standInZpool } from '../support/host.js';
import { until } from '../support/wait.js';

const withLimit = (count) => ['sh', '-c', `ulimit -n ${count} && exec "$@"`, 'sh'];

for (const { engine, skip } of ENGINES) {
  t.test(
    `${engine}: idle connections past the limit are refused, and the work goes on`,
    { skip },
    async (t) => {
      const zpool = standInZpool();
      const settings = { STATE_POLL_SECONDS: 1 };
      const daemon = await startDaemon(t, { engine, wrap: withLimit(1024), env: zpool.env, settings });
      const socket = await daemon.connect();
      const idle = [];
      t.teardown(() => idle.forEach((connection) => connection.destroy()));
      const isRefusing = () => daemon.log.some(({ msg }) => msg.startsWith('Refusing new connections'));
      while (idle.length < 1050 || !isRefusing()) {
        const batch = Array.from({ length: 50 }, () =>
          connect(daemon.port, '127.0.0.1').on('error', () => {}),
        );
        idle.push(...batch);
        await Promise.allSettled(batch.map((connection) => once(connection, 'connect')));
      }

      zpool.show({ health: 'DEGRADED' });
      t.ok(await daemon.logged(/DEGRADED/), 'the pools are still read');
      t.match(await socket.call('sysadm/systemmanager', { action: 'systeminfo' }), { systeminfo: {} });
      t.notMatch(JSON.stringify(daemon.log), /EMFILE|could not be started/);

      for (const connection of idle) connection.destroy();
      await until(() =>
        daemon.http('GET', '/api/').then(
          ({ status }) => status === 200,
          () => false,
        ),
      );
      t.equal(await daemon.stop(), 0);
    },
  );
}

t.test('with no descriptor left, a program fails and the process lives', async (t) => {
  const dist = join(import.meta.dirname, '../../dist/platform/host');
  const script = `
    import { spawn } from 'node:child_process';
    import { takeDescriptors } from '${dist}/descriptors.js';
    import { runProgram } from '${dist}/run.js';
    import { Syslog } from '${dist}/syslog.js';
    const syslog = await Syslog.open('deckhand-test', '/nonexistent');
    console.log('started');
    while (takeDescriptors(1));
    syslog.write(30, 'dropped');
    spawn('true');
    await runProgram('true', [], { allowFailure: true }).catch((error) => console.log(error.message));`;
  const [shell, ...args] = withLimit(256);
  const { stdout } = await execa(shell, [...args, process.execPath, '--input-type=module', '-e', script]);
  t.match(stdout, /could not be started: too many open files$/);
});
