import t from 'tap';
import { Directory } from '../../../dist/servers/relay/directory.js';
import { seeded } from '../../support/random.js';

t.test(
  'after any changes the lists match a plain search, and just the changed ones are announced',
  async (t) => {
    const random = seeded(7);
    const below = (limit) => random.int(0, limit - 1);
    const peers = Array.from({ length: 12 }, (_, n) => ({ id: `p${n}`, role: n % 2 ? 'server' : 'client' }));
    const held = new Map(peers.map((peer) => [peer, []]));
    const expectedList = (peer) =>
      peers
        .filter(
          (other) => other.role !== peer.role && held.get(other).some((sum) => held.get(peer).includes(sum)),
        )
        .map(({ id }) => id)
        .sort()
        .join();
    const told = new Set();
    const directory = new Directory((id) => told.add(id));
    const faults = [];

    for (let step = 0; step < 3000; step++) {
      const before = peers.map(expectedList);
      const peer = peers[below(peers.length)];
      const leaves = below(5) === 0;
      held.set(peer, leaves ? [] : Array.from({ length: below(4) }, () => `k${below(8)}`));
      told.clear();
      if (leaves) directory.remove(peer);
      else directory.set(peer, new Set(held.get(peer)));

      peers.forEach((each, index) => {
        const list = expectedList(each);
        if (directory.listFor(each.id).sort().join() !== list) faults.push({ step, wrongList: each.id });
        if (told.has(each.id) !== (list !== before[index])) faults.push({ step, wronglyTold: each.id });
      });
    }
    t.same(faults, []);
  },
);
