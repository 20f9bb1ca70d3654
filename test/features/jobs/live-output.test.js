import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import t from 'tap';
import { startDaemon } from '../../support/daemon.js';
import { jobClient, makeGate, shell } from '../../support/jobs.js';

const LOG_SIZE = 1024 * 1024;
const TAIL = 64 * 1024;

const daemon = await startDaemon(t, { settings: { JOB_LOG_SIZE: LOG_SIZE } });
const jobs = await jobClient(daemon);

const isLive = (event) => event.seq === undefined;
const textOf = (event) => event[event.cmd_list[0]];
const readLog = async ({ job_id }) => (await daemon.http('GET', `/api/jobs/${job_id}/log`)).bytes;

t.test('live events carry only what is new, in whole characters, with their place in the log', async (t) => {
  const [first, second] = [makeGate(daemon), makeGate(daemon)];
  const name = await jobs.start(
    shell(`printf 'a\\342\\202'; ${first.wait}; printf '\\254\\0b'; ${second.wait}`),
  );
  const before = await jobs.next(name, isLive);
  t.strictSame([textOf(before), before.log_offset, before.log_end, before.state], ['a', 0, 1, 'running']);
  first.open();
  const after = await jobs.next(name, isLive);
  t.strictSame([textOf(after), after.log_offset, after.log_end], ['€\0b', 1, 6]);
  second.open();
  t.equal(textOf(await jobs.finished(name)), 'a€\0b');
});

t.test('both outputs keep their order, and can be opened by name', async (t) => {
  const event = await jobs.run(
    shell('echo 1; echo 2 >&2; echo 3 > /dev/stdout; echo 4 > /dev/stderr; echo 5'),
  );
  t.equal(textOf(event), '1\n2\n3\n4\n5\n');
});

t.test('a chatty job gives at most ten events a second, with no gap and none after its end', async (t) => {
  const gate = makeGate(daemon);
  const name = await jobs.start(
    shell(`for i in $(seq 60); do echo $i; sleep 0.01; done; echo end; ${gate.wait}`),
  );
  await jobs.next(name, (event) => isLive(event) && textOf(event).endsWith('end\n'));
  gate.open();
  const end = await jobs.finished(name);
  const live = jobs.eventsOf(name).filter(isLive);
  t.equal(live.map(textOf).join(''), textOf(end));
  t.ok(live.length <= 1 + (Date.parse(end.time_finished) - Date.parse(end.time_started)) / 100);
  t.equal(jobs.eventsOf(name).at(-1), end);
});

t.test('binary output is logged byte for byte, and the event has its marked tail', async (t) => {
  const command = `head -c 300000 ${process.execPath}`;
  const event = await jobs.run(command);
  const digest = (bytes) => createHash('sha256').update(bytes).digest('hex');
  t.equal(digest(await readLog(event)), digest(readFileSync(process.execPath).subarray(0, 300_000)));
  t.equal(event[`truncated/${command}`], 'true');
});

t.test('exactly 64 KiB is whole, and one byte more is not', async (t) => {
  const [whole, over] = [TAIL, TAIL + 1].map((size) => shell(`yes | head -c ${size}`));
  const event = await jobs.run([whole, over]);
  t.strictSame([event[whole].length, event[`truncated/${whole}`]], [TAIL, undefined]);
  t.strictSame([event[over].length, event[`truncated/${over}`]], [TAIL, 'true']);
});

t.test('a flood keeps its beginning and its true end, and counts the rest', async (t) => {
  const flooded = 50_000_000;
  const event = await jobs.run([shell(`yes | head -c ${flooded - 4}; echo end`), 'echo next']);
  t.match(textOf(event), /y\nend\n$/);
  t.equal(event['echo next'], 'next\n');
  const log = (await readLog(event)).toString();
  t.equal(log.length, event.log_size);
  t.ok(log.slice(LOG_SIZE) === `\n[${flooded - LOG_SIZE - TAIL} bytes left out]\n${textOf(event)}next\n`);
});

t.test('an endless flood can be killed', async (t) => {
  const name = await jobs.start('yes');
  t.ok(textOf(await jobs.next(name, isLive)).length <= TAIL);
  await jobs.call('kill', { job_id: name });
  const event = await jobs.finished(name);
  t.equal(event.exit_code, 143);
  t.ok(event.log_size < LOG_SIZE + TAIL + 100);
});
