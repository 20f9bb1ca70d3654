// Every kind of fault. `isFatal` ones replace the daemon or the bridge. PostgreSQL and the runner come back unaided.
import { setTimeout as delay } from 'node:timers/promises';
import { damageDatabase, hangDatabase } from '../../test/support/database-faults.js';
import { checkUnhealthy } from './checks/alarms.js';

const briefly = (random) => delay(random.int(0, 1500));
const forAWhile = (random) => delay(random.int(1000, 3000));

/** The outage lasts until a pool fault has been told, or an alarm that merely waited for its end would pass. */
async function untilAlarm({ rig, poolFaults, findings }) {
  await poolFaults.nextAlarm();
  await checkUnhealthy(rig, findings);
}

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
    strike: (context) => context.rig.disk.whileFull(() => untilAlarm(context)),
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
  'hang-database': {
    needsHealth: true,
    async strike(context) {
      const resume = hangDatabase(context.rig.daemon);
      await untilAlarm(context);
      resume();
    },
  },
  'damage-database': {
    isFatal: true,
    needsHealth: true,
    async strike(context) {
      const repair = damageDatabase(context.rig.daemon);
      if (context.random.chance(0.5)) await context.rig.killDaemon().then(() => context.rig.startDaemon());
      await untilAlarm(context);
      repair();
    },
  },
  'read-only-disk': {
    isFatal: true,
    needsHealth: true,
    async strike(context) {
      const { rig, random } = context;
      const isRestarted = random.chance(0.5);
      if (isRestarted) await rig.killDaemon();
      let started;
      await rig.disk.whileReadOnly(rig.pool.zfs.run, async () => {
        // As it ends by itself when it cannot write its log.
        const { postmaster, postgresChildren } = rig.pids();
        rig.kill([...postmaster, ...postgresChildren]);
        if (isRestarted) started = rig.startDaemon();
        await rig.untilListening();
        await untilAlarm(context);
      });
      // The start is seen by its address file.
      await started;
    },
  },
  'jump-clock': {
    needsHealth: true,
    async strike({ rig, random, poolFaults }) {
      await rig.whileClockIsOff(random.pick([1, -1]), () =>
        Promise.all([poolFaults.nextAlarm(), delay(4000)]),
      );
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
