// From a line in LP_LOG to a subscriber, through a running daemon.
import { appendFileSync, copyFileSync, renameSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../../../support/api.js';
import { startDaemon } from '../../../support/daemon.js';
import { scratchFolder } from '../../../support/folders.js';
import { watchAlerts } from '../../../support/host.js';
import { until } from '../../../support/wait.js';

const folder = scratchFolder();
const path = join(folder, 'lpreserver.log');
const dated = (message) => `Tue Mar  1 10:15:00 EST 2016: ${message}\n`;
const write = (...messages) => appendFileSync(path, messages.map(dated).join(''));

write('Creating snapshot on tank/history');
const daemon = await startDaemon(t, { settings: { LP_LOG: path } });
const alerts = watchAlerts(await apiClient(daemon));
let socket = await daemon.connect();
await socket.subscribe('life-preserver', 0);

const next = () => socket.event('life_preserver');
const take = async (count) => {
  const events = [];
  while (events.length < count) events.push(await next());
  return events;
};
const messages = async (count) => (await take(count)).map(({ message }) => message);

t.test('a first start leaves the history alone, and a new line is an event', async (t) => {
  write('Creating snapshot on tank/My Files');
  const { args, ...envelope } = await socket.next(({ name }) => name === 'life_preserver');
  t.strictSame(envelope, { namespace: 'events', name: 'life_preserver', id: 'none' });
  t.strictSame(args, {
    seq: args.seq,
    message: 'Creating snapshot on tank/My Files',
    priority: '1/Information',
    class: 'snapshot',
    dataset: 'tank/My Files',
  });
});

t.test('a half-written line waits for its end, also inside a character', async (t) => {
  const bytes = Buffer.from(dated('whole') + dated('WARNING: 雪 \0"quoted"'));
  const cut = bytes.indexOf('雪') + 1;
  appendFileSync(path, bytes.subarray(0, cut));
  t.has(await next(), { message: 'whole' });
  appendFileSync(path, bytes.subarray(cut));
  t.has(await next(), { message: 'WARNING: 雪 "quoted"', priority: '4/Warning' });
});

t.test('a replication shows its progress, and its failure is an alert until one succeeds', async (t) => {
  const progress = join(folder, 'progress');
  const key = 'LifePreserverAlert?class=replication&dataset=tank&target=backup';
  write(`Starting replication SYNC task on tank: ${progress}`);
  t.has(await next(), { class: 'replication', dataset: 'tank' });
  writeFileSync(progress, 'full\ttank@a\t4096\nsize\t4096\n10:15:01\t1024\ttank@a\n');
  t.has(await next(), { priority: '0/Information', sent_bytes: 1024, total_bytes: 4096, seq: undefined });

  write('FAILED replication task on tank -> backup: LOGFILE: /var/log/failed.log');
  t.has(await next(), { priority: '7/Critical', target: 'backup' });
  t.has(await alerts.raised(key), { message: 'lpreserver failed to replicate tank' });
  write('Finished replication task on tank -> backup');
  await next();
  await alerts.cleared(key);
});

t.test('rotation loses no line', async (t) => {
  write('before the rename');
  renameSync(path, `${path}.0`);
  write('after the rename');
  t.strictSame(await messages(2), ['before the rename', 'after the rename']);
  write('before the truncation');
  copyFileSync(path, `${path}.old`);
  truncateSync(path);
  write('after the truncation');
  t.strictSame(await messages(2), ['before the truncation', 'after the truncation']);
});

t.test('lines go out while the database is down', async (t) => {
  const restoreDatabase = await daemon.stopDatabase();
  write('in the outage');
  t.has(await next(), { message: 'in the outage', seq: undefined });
  await restoreDatabase();
  write('after the outage');
  t.has(await next(), { message: 'after the outage' });
});

t.test('each line is one event, across kill -9 in a burst and a rotation while down', async (t) => {
  // Until the lines of the outage are stored, new ones also go out without a seq.
  const seq = await until(async () => {
    write('the last before the burst');
    return (await next()).seq;
  }, 'a line with a seq');
  const burst = Array.from({ length: 10_000 }, (_, index) => `line ${index}`);
  write(...burst);
  await next();
  await daemon.kill();
  write('while down');
  renameSync(path, `${path}.1`);
  write('in the new file');
  await daemon.start();
  write('the end');

  socket = await daemon.connect();
  await socket.subscribe('life-preserver', seq);
  await socket.event('life_preserver', ({ message }) => message === 'the end');
  const received = socket.events('life_preserver').map(({ message }) => message);
  t.equal(received.join(), [...burst, 'while down', 'in the new file', 'the end'].join());
});
