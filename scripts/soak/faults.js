// Every kind of fault. `isFatal` ones replace the daemon or the bridge. PostgreSQL and the runner come back unaided.
import { setTimeout as delay } from 'node:timers/promises';

const briefly = (random) => delay(random.int(0, 1500));
const forAWhile = (random) => delay(random.int(1000, 3000));

export const FAULTS = {
  'kill-daemon': {
    isFatal: true,
    async strike({ rig, random }) {
      await rig.killDaemon();
      await briefly(random);
      await rig.startDaemon();
    },
  },
  'kill-starting-daemon': {
    isFatal: true,
    async strike({ rig, random }) {
      await rig.killDaemon();
      const starting = rig.daemon.start().catch(() => undefined);
      await delay(random.int(300, 1500));
      await Promise.all([rig.killDaemon(), starting]);
      await rig.startDaemon();
    },
  },
  'kill-runner': {
    needsHealth: true,
    strike: ({ rig }) => rig.killRunner(),
  },
  'kill-postmaster': {
    strike: ({ rig }) => rig.kill(rig.pids().postmaster),
  },
  'kill-postgres-child': {
    needsHealth: true,
    strike({ rig, random }) {
      const children = rig.pids().postgresChildren;
      rig.kill(children.length > 0 ? [random.pick(children)] : []);
    },
  },
  'kill-bridge': {
    isFatal: true,
    async strike({ rig, random }) {
      await rig.bridge.kill();
      await briefly(random);
      await rig.bridge.start();
    },
  },
  'kill-everything': {
    isFatal: true,
    async strike({ rig }) {
      const { postmaster, postgresChildren } = rig.pids();
      const dying = [rig.killDaemon(), rig.bridge.kill()];
      rig.kill([...postmaster, ...postgresChildren]);
      rig.killRunner();
      await Promise.all(dying);
      await Promise.all([rig.startDaemon(), rig.bridge.start()]);
    },
  },
  'fill-disk': {
    needsHealth: true,
    strike: ({ rig, random }) => rig.disk.whileFull(() => forAWhile(random)),
  },
  'crash-on-full-disk': {
    isFatal: true,
    async strike({ rig, random }) {
      await rig.disk.whileFull(async () => {
        await briefly(random);
        rig.kill(rig.pids().postmaster);
        await briefly(random);
        await rig.killDaemon();
      });
      await rig.startDaemon();
    },
  },
  'freeze-readers': {
    strike: ({ rig, random }) =>
      rig.links[random.pick(['readers', 'bridged'])].whileFrozen(() => forAWhile(random)),
  },
  'overrun-readers': {
    needsHealth: true,
    strike: ({ rig, writers }) => rig.links.readers.whileFrozen(() => writers.flood()),
  },
  'cut-link': {
    strike: ({ rig, random }) => random.pick(Object.values(rig.links)).whileCut(() => briefly(random)),
  },
  'swallow-and-cut': {
    needsHealth: true,
    // The peer has sent replies and events that never arrive.
    strike({ rig, random }) {
      const link = random.pick(Object.values(rig.links));
      return link.whileFrozen(() => briefly(random).then(() => link.whileCut(() => undefined)));
    },
  },
};
