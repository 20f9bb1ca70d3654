// With the follower's poll switched off, only the kernel's word can bring a line.
import { appendFileSync, renameSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { LogFollower } from '../../../../dist/features/snapshots/lpreserver-log/follower.js';
import { scratchFolder } from '../../../support/folders.js';
import { until } from '../../../support/wait.js';

for (const existsAtStart of [true, false]) {
  t.test(
    `no line waits for a poll, in a log that ${existsAtStart ? 'exists' : 'appears later'}`,
    async (t) => {
      const polls = t.capture(globalThis, 'setInterval');
      const path = join(scratchFolder(), 'lpreserver.log');
      if (existsAtStart) appendFileSync(path, 'history\n');
      const seen = [];
      const follower = new LogFollower({
        path,
        announce: async (lines) => void seen.push(...lines.map(({ event }) => event.message)),
        log: { warn: (complaint) => t.fail(complaint) },
      });
      await follower.start();
      t.teardown(() => follower.stop());
      t.equal(polls().length, 1);

      const written = [];
      const writeSome = async (label) => {
        for (let count = 0; count < 3; count++) {
          written.push(`${label} ${written.length}`);
          appendFileSync(path, `${written.at(-1)}\n`);
          await until(() => seen.length === written.length, written.at(-1));
        }
      };
      await writeSome('first');
      for (const round of [0, 1]) {
        renameSync(path, `${path}.${round}`);
        await writeSome('renamed');
        truncateSync(path);
        await writeSome('truncated');
        rmSync(path);
        await writeSome('deleted');
      }
      t.strictSame(seen, written);
    },
  );
}
