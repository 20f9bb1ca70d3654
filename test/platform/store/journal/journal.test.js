import t from 'tap';
import { ENGINES, startDaemon } from '../../../support/daemon.js';
import { datasetsSeen, logSnapshots, numbered, snapshotSeen } from '../../../support/lpreserver.js';
import { seeded } from '../../../support/random.js';
import { until } from '../../../support/wait.js';

const daemon = await startDaemon(t);

async function subscriber(since) {
  const socket = await daemon.connect();
  return Object.assign(socket, { start: (await socket.subscribe('life-preserver', since)).seq });
}

const lastSeq = (socket) => socket.events('life_preserver').at(-1)?.seq;

t.test('readers that drop and resume at random see each event once and in order', async (t) => {
  const random = seeded(2);
  const datasets = numbered('resume', 3000);
  const { start } = await subscriber();
  const write = async () => {
    for (let next = 0; next < datasets.length;) {
      logSnapshots(daemon, datasets.slice(next, (next += random.int(1, 100))));
      await daemon.http('GET', '/healthz');
    }
  };
  const read = async (seed) => {
    const [own, seen] = [seeded(seed), []];
    while (seen.length < datasets.length) {
      const socket = await subscriber(seen.at(-1)?.seq ?? start);
      const wanted = Math.min(own.int(1, 700), datasets.length - seen.length);
      await until(() => socket.events('life_preserver').length >= wanted);
      await socket.close();
      seen.push(...socket.events('life_preserver'));
    }
    return seen;
  };
  const [, first, ...others] = await Promise.all([write(), read(1), read(2), read(3)]);
  t.equal(first.map(({ dataset }) => dataset).join(), datasets.join());
  t.ok(first.every(({ seq }, index) => seq > (first[index - 1]?.seq ?? start)));
  for (const other of others) t.equal(JSON.stringify(other), JSON.stringify(first));
});

t.test('since reaches across a kill -9', async (t) => {
  const before = await subscriber();
  logSnapshots(daemon, ['seen']);
  await snapshotSeen(before, 'seen');
  logSnapshots(daemon, ['racing']);
  await daemon.kill();
  await before.closed;
  logSnapshots(daemon, ['while-down']);
  await daemon.start();
  const after = await subscriber(lastSeq(before));
  logSnapshots(daemon, ['live']);
  await snapshotSeen(after, 'live');
  t.same([...datasetsSeen(before), ...datasetsSeen(after)], ['seen', 'racing', 'while-down', 'live']);
  await t.rejects(subscriber(lastSeq(after) + 1000), { code: 410, detail: /never issued/ });
});

t.test('while the store is down events go out without seq, and are journalled later', async (t) => {
  const present = await subscriber();
  const bringBack = await daemon.stopDatabase();
  logSnapshots(daemon, ['outage']);
  t.equal((await snapshotSeen(present, 'outage')).seq, undefined);
  await bringBack();
  const absent = await subscriber(present.start);
  t.type((await snapshotSeen(absent, 'outage')).seq, 'number');
  logSnapshots(daemon, ['after']);
  await snapshotSeen(present, 'after');
  t.same(datasetsSeen(present), ['outage', 'after'], 'with no repeat for those who saw them');
});

for (const { engine, skip } of ENGINES) {
  t.test(`a reader 8 MiB behind is closed with 1013 and loses nothing (${engine})`, { skip }, async (t) => {
    await daemon.restart({ ENGINE: engine });
    const [frozen, healthy] = [await subscriber(), await subscriber()];
    frozen.ws.pause();
    const datasets = numbered(`${engine}/${'x'.repeat(900)}`, 12_000);
    for (let next = 0; next < datasets.length; next += 1000) {
      logSnapshots(daemon, datasets.slice(next, next + 1000));
      await snapshotSeen(healthy, datasets[next + 999]);
    }
    frozen.ws.resume();
    t.equal((await frozen.closed).code, 1013);
    const resumed = await subscriber(lastSeq(frozen));
    await snapshotSeen(resumed, datasets.at(-1));
    t.ok([...datasetsSeen(frozen), ...datasetsSeen(resumed)].join() === datasets.join());
  });
}

t.test('retention by size, then by age', async (t) => {
  const stored = async () =>
    (await daemon.sql`select count(*), coalesce(sum(length(data)), 0) as bytes from events`)[0];
  await daemon.restart({ EVENT_RETENTION_SIZE: '1M' });
  await until(async () => (await stored()).bytes < 2 ** 20);
  t.ok((await stored()).bytes > 2 ** 19, 'the newest stay');
  await t.rejects(subscriber(1), { code: 410, detail: /no longer reaches back/ });

  const socket = await subscriber();
  await daemon.sql`update events set created_at = now() - interval '31 days' where seq <= ${socket.start}`;
  logSnapshots(daemon, ['young']);
  await until(async () => (await stored()).count < 10);
  t.ok(await snapshotSeen(await subscriber(socket.start), 'young'));
});
