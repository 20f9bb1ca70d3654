import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import t from 'tap';
import { findConnectionOwner, soleOwner } from '../../../../dist/platform/host/connections/owner.js';
import { parseSockstat } from '../../../../dist/platform/host/connections/sockstat.js';

for (const [listen, dial, address] of [
  ['127.0.0.1', '127.0.0.1', '127.0.0.1'],
  ['127.0.0.1', '::ffff:127.0.0.1', '127.0.0.1'],
  ['::1', '::1', '::1'],
]) {
  t.test(`the kernel names the owner of a connection to ${dial}, until it is closed`, async (t) => {
    const server = createServer({ allowHalfOpen: true }).listen(0, listen);
    await once(server, 'listening');
    const localPort = server.address().port;
    const client = connect(localPort, dial);
    const [accepted] = await once(server, 'connection');
    t.teardown(() => server.close() && accepted.destroy());

    const peer = { address, port: accepted.remotePort, localPort };
    t.equal(await findConnectionOwner(peer), process.getuid());
    t.equal(await findConnectionOwner({ address, localPort }), process.getuid(), 'without the port');
    t.equal(await findConnectionOwner({ ...peer, port: 1 }), undefined, 'not for another port');

    client.destroy();
    await once(accepted.resume(), 'end');
    t.equal(await findConnectionOwner(peer), undefined, 'and not as uid 0 afterwards');
  });
}

// Written to the format of `sockstat -46cnqw`, which runs on FreeBSD alone.
const ANN = `
0        node       811   21 tcp4   127.0.0.1:12150       127.0.0.1:40001
1001     sysadm     902   7  tcp4   127.0.0.1:40001       127.0.0.1:12150
?        ?          ?     ?  tcp4   127.0.0.1:39000       127.0.0.1:12150
0        node       811   23 tcp6   ::1:12150             ::1:40003
1003     my client  904   7  tcp6   ::1:40003             ::1:12150
`;
const SECOND = '0        node       811   22 tcp4   127.0.0.1:12150       127.0.0.1:40002\n';
const secondHeldBy = (uid) =>
  `${SECOND}${uid}     curl       903   5  tcp4   127.0.0.1:40002       127.0.0.1:12150\n`;

t.test('without the port, every connection from the address must be of one user', async (t) => {
  const owner = (output, peer) =>
    soleOwner(parseSockstat(output), { address: '127.0.0.1', localPort: 12150, ...peer });
  t.equal(owner(ANN), 1001);
  t.equal(owner(ANN, { address: '::1' }), 1003);
  t.equal(owner(ANN + secondHeldBy(1001)), 1001);
  t.equal(owner(ANN + secondHeldBy(1002)), undefined);
  t.equal(owner(ANN + secondHeldBy(1002), { port: 40002 }), 1002);
  t.equal(owner(ANN + SECOND), undefined, 'a client that has closed its end is a doubt');
  t.equal(owner(''), undefined);
});

t.test('a process name cannot pass for a uid', async (t) => {
  const forged = '1002     x\n1001 x   903   5  tcp4   127.0.0.1:40002       127.0.0.1:12150\n';
  t.throws(() => parseSockstat(forged), /not a connection/);
});
