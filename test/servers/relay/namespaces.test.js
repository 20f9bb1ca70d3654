import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import t from 'tap';
import { startBridge } from '../../support/bridge.js';
import { runCli, startDaemon } from '../../support/daemon.js';
import { scratchFolder } from '../../support/folders.js';
import { plugCable, startHost, withoutNamespaces } from '../../support/network.js';
import { until } from '../../support/wait.js';

const folder = scratchFolder();
const fileOf = (name) => join(folder, name);
const waitFor = (name) => `until [ -e ${fileOf(name)} ]; do sleep 0.1; done`;

async function outputOf(command) {
  const { exitCode, stdout, stderr } = await command;
  if (exitCode !== 0) throw new Error(`Exit code ${exitCode}: ${stderr}`);
  return stdout;
}

/** The lines of a command's output, as they come. */
function linesOf(t, command) {
  const lines = [];
  createInterface(command.stdout).on('line', (line) => lines.push(line));
  t.teardown(() => void command.kill());
  return lines;
}

const numbered = (lines) => lines.map((line) => JSON.parse(line).args).filter(({ seq }) => seq !== undefined);

t.test('a job on a closed server, through a bridge that dies', { skip: withoutNamespaces }, async (t) => {
  const [serverHost, bridgeHost, clientHost] = await Promise.all([startHost(t), startHost(t), startHost(t)]);
  const [bridgeForServer] = await plugCable(0, bridgeHost, serverHost);
  const [bridgeForClient] = await plugCable(1, bridgeHost, clientHost);
  const closed = { LISTEN: '0.0.0.0', PORT_REST: 12151, BRIDGE_CONNECTIONS_ONLY: true };
  const [bridge, daemon] = await Promise.all([
    startBridge(t, { LISTEN: '0.0.0.0', PORT: 12149 }, bridgeHost.wrap),
    startDaemon(t, { settings: closed, wrap: serverHost.wrap }),
    outputOf(runCli(['bridge', 'keygen', fileOf('alice.key')])),
  ]);
  const { stdout: listening } = await serverHost.run('ss', '-Hltun');
  t.same(listening.match(/\S+(?=:\d+ )/g), ['127.0.0.1', '127.0.0.1'], 'the server has no outside port');

  // The set-up of docs/bridge.md.
  const uplink = (...words) => outputOf(daemon.cli(['uplink', ...words]));
  const [bridgePin, serverKey, serverPin] = await Promise.all([
    outputOf(bridge.cli(['pin'])),
    uplink('key'),
    uplink('pin'),
    uplink('allow', 'alice', fileOf('alice.server.pub')),
  ]);
  await outputOf(bridge.cli(['allow', 'nas', '-'], { input: serverKey }));
  await outputOf(bridge.cli(['allow', 'alice', fileOf('alice.bridge.pub')]));
  await uplink('add', 'main', bridgeForServer, bridgePin);
  const flags = [
    ...['--bridge', bridgeForClient, '--bridge-pin', bridgePin],
    ...['--identity', fileOf('alice.key'), '--pin', serverPin],
  ];
  const client = (name, ...words) =>
    runCli([name, ...flags, ...words], { wrap: clientHost.wrap, timeout: 0 });

  const watched = linesOf(t, client('watch', 'dispatcher', '--since', '0', '--json'));
  const script = [
    ...['seq 1 1000', waitFor('killed')],
    ...['seq 1001 100000', waitFor('back')],
    ...['seq 100001 101000', 'exit 7'],
  ].join('; ');
  const run = client('run', '--name', 'long', '--', 'sh', '-c', script);
  const output = linesOf(t, run);
  await until(() => output.length === 1000 && numbered(watched).length === 2);

  await bridge.kill('SIGKILL');
  writeFileSync(fileOf('killed'), '');
  await outputOf(daemon.cli(['run', '--name', 'meanwhile', '--', 'true']));
  t.same([output.length, numbered(watched).length], [1000, 2], 'nothing gets through while it is down');
  await bridge.start();
  await until(() => output.length >= 100_000, 'the output to resume', 120_000);
  writeFileSync(fileOf('back'), '');

  t.match(await run, { exitCode: 7, stderr: /reconnecting/ });
  t.ok(
    output.length === 101_000 && output.every((line, index) => line === String(index + 1)),
    'each line once',
  );
  await until(() => numbered(watched).at(-1).exit_code === 7);
  t.same(
    numbered(watched).map((job) => `${job.process_id} ${job.state}`),
    [
      ...['long pending', 'long running'],
      ...['meanwhile pending', 'meanwhile running', 'meanwhile finished'],
      'long finished',
    ],
  );
  const journal = await outputOf(
    daemon.cli(['watch', 'dispatcher', '--since', '0', '--json', '--count', '6']),
  );
  t.strictSame(
    numbered(watched),
    numbered(journal.split('\n')),
    "they are the journal's events, in its order",
  );
});
