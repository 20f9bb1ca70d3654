import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { apiClient } from '../../support/api.js';
import { ENGINES, startDaemon } from '../../support/daemon.js';
import { scratchFolder } from '../../support/folders.js';
import { makeGate, shell } from '../../support/jobs.js';
import { freePort } from '../../support/ports.js';
import { until } from '../../support/wait.js';

const config = join(scratchFolder(), 'deckhand.conf');
writeFileSync(config, 'ENGINE=node\n');
// A port that is named, since a daemon that restarts itself would take any free one anew.
const daemon = await startDaemon(t, { settings: { CONFIG: config, PORT: await freePort() } });
const api = await apiClient(daemon);
const starts = () => daemon.log.filter(({ msg }) => / is ready\./.test(msg)).length;

/** Asks for a restart in mid-job, and checks that the job and a listener lose nothing. */
async function restartDuringJob(t, comeBack) {
  const gate = makeGate(daemon);
  const commands = [shell(`echo before; ${gate.wait}; echo after`), 'echo next'];
  const { body: job } = await api.post('/api/jobs/', { commands });
  await gate.reached();
  const since = (await api.get('/api/event_bus/')).body.seq;
  const bus = await api.bus();
  const before = starts();

  t.match(await api.post('/api/restart'), { status: 200, body: { restarting: true } });
  t.equal((await bus.closed).code, 1001);
  gate.open();
  await comeBack?.();
  await until(() => starts() > before, 'the daemon to be back');

  const resumed = await api.bus({ since, types: 'Job' });
  const { object } = await resumed.next(({ object }) => object.id === job.id && object.state === 'finished');
  t.match(object, { outcome: 'succeeded', return_codes: [0, 0] });
  t.equal((await api.get(`/api/jobs/${job.id}/log`)).text, 'before\nafter\nnext\n');
  t.equal(gate.visitors().length, 1, 'the job ran once');
}

t.test('a restart is refused while the settings are broken', async (t) => {
  writeFileSync(config, 'SESSION_SECONDS=soon\n');
  t.match(await api.post('/api/restart'), {
    status: 409,
    body: { error: /not start again.*SESSION_SECONDS/ },
  });
  t.notOk(daemon.log.some(({ msg }) => msg === 'A restart was asked for'));
});

// The second of these is also a restart of a daemon that has restarted itself.
for (const { engine, skip } of ENGINES.toReversed()) {
  t.test(`with no supervisor it starts itself again, with new settings (${engine})`, { skip }, async (t) => {
    writeFileSync(config, `ENGINE=${engine}\n`);
    await restartDuringJob(t);
    t.match(daemon.log.findLast(({ msg }) => /^Using the/.test(msg)).msg, `the ${engine} engine`);
    t.ok(daemon.isRunning, 'under the pid that it was started with');
  });
}

t.test('that pid still stops it', async (t) => {
  t.equal(await daemon.stop(), 0);
  t.equal(daemon.postgresPid, undefined);
});

t.test('under a supervisor it exits with 75', async (t) => {
  writeFileSync(config, 'SUPERVISED=true\n');
  await daemon.start();
  await restartDuringJob(t, async () => {
    t.equal((await daemon.exited)[0], 75);
    await daemon.start();
  });
});
