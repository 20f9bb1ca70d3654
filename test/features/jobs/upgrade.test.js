import t from 'tap';
import { apiClient } from '../../support/api.js';
import { MAIN, startDaemon } from '../../support/daemon.js';
import { finishedJob, makeGate, runJob, runnerPid, shell } from '../../support/jobs.js';
import { isAlive } from '../../support/processes.js';
import { releasedMain, withoutReleased as skip } from '../../support/released.js';
import { until } from '../../support/wait.js';

t.test('the released runner keeps its jobs, and gets none with options', { skip }, async (t) => {
  const daemon = await startDaemon(t, { main: await releasedMain(), settings: { JOB_CONCURRENCY: 3 } });
  const start = async (script) =>
    (await daemon.http('POST', '/api/jobs/', { body: { commands: [shell(script)] } })).body.id;
  const gates = [makeGate(daemon), makeGate(daemon), makeGate(daemon)];
  const [kept, killed, ended] = [
    await start(`echo before; ${gates[0].wait}; echo after; exit 7`),
    await start(gates[1].wait),
    await start(`${gates[2].wait}; echo meanwhile`),
  ];
  const queued = await start('echo $PPID');
  const pids = await Promise.all(gates.map((gate) => gate.reached()));
  const oldRunner = runnerPid(daemon);
  t.match(await daemon.cli(['run', '--timeout', '1', 'true']), { exitCode: 125, stderr: /too old/ });

  await daemon.stop();
  gates[2].open();
  await until(() => !isAlive(pids[2]));
  daemon.main = MAIN;
  const api = await apiClient(await daemon.start());
  t.has(await finishedJob(api, ended), { outcome: 'succeeded', output: 'meanwhile\n' });
  t.not(Number((await finishedJob(api, queued)).output), oldRunner);
  t.has(
    await runJob(api, {
      commands: [shell('echo $A $PWD; sleep 600')],
      timeout: 1,
      cwd: '/tmp',
      env: { A: 'b' },
    }),
    {
      outcome: 'timed_out',
      output: 'b /tmp\n',
    },
  );

  await api.post(`/api/jobs/${killed}/kill`);
  t.equal((await finishedJob(api, killed)).outcome, 'killed');
  t.ok(isAlive(oldRunner));
  gates[0].open();
  t.has(await finishedJob(api, kept), { exit_code: 7, output: 'before\nafter\n' });
  await until(() => !isAlive(oldRunner), 'the released runner to leave');
  t.strictSame(
    gates.map((gate) => gate.visitors().length),
    [1, 1, 1],
  );
});
