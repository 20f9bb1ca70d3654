// Once the clients have gone, the product holds no more processes, descriptors or job records than before the faults.
import { readdirSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { RECORDS_FOLDER } from '../../../dist/features/jobs/spool.js';
import { listProcesses } from '../../../test/support/processes.js';
import { until } from '../../../test/support/wait.js';

const SAMPLES = 10;
const SAMPLE_MS = 100;

export function descriptorsOf(pid) {
  return readdirSync(`/proc/${pid}/fd`).flatMap((fd) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${fd}`);
    } catch {
      return []; // Closed since it was listed.
    }
  });
}

/** The pool's connections come and go, so one descriptor is left out for each that PostgreSQL serves. */
function countDescriptors(rig) {
  const pooled = listProcesses().filter(({ command }) => /^postgres: deckhand /.test(command)).length;
  return {
    daemon: descriptorsOf(rig.daemon.pid).length - pooled,
    bridge: descriptorsOf(rig.bridge.process.pid).length,
  };
}

function strangers(known = () => []) {
  const processes = listProcesses();
  const expected = [1, process.pid, ...known(processes)];
  const isLister = ({ parent, command }) => parent === process.pid && command.startsWith('ps ');
  const others = processes.filter((entry) => !expected.includes(entry.pid) && !isLister(entry));
  return others.length > 0 && `Still running: ${others.map(({ command }) => command).join('; ')}`;
}

/** The median of several counts, since a poll of the host opens files for a moment. */
export async function measureRest(rig) {
  await until(() => rig.pids().runner.length === 0, 'the runner to leave');
  const samples = [];
  for (; samples.length < SAMPLES; await delay(SAMPLE_MS)) samples.push(countDescriptors(rig));
  const median = (role) => samples.map((sample) => sample[role]).sort((a, b) => a - b)[SAMPLES / 2];
  return { daemon: median('daemon'), bridge: median('bridge') };
}

/** Resolves to the counts of descriptors. */
export async function checkRest(rig, before, findings) {
  await findings.eventually('no leaks', () =>
    strangers((processes) => Object.values({ ...rig.pids(processes), runner: [] }).flat()),
  );
  const records = readdirSync(join(rig.daemon.stateDir, 'jobs', RECORDS_FOLDER));
  findings.expect(records.length === 0, 'no leaks', `The spool still has the records ${records}`);

  const counts = {};
  for (const [role, [pid]] of Object.entries(rig.pids()).filter(([name]) => name in before)) {
    await findings.eventually('no leaks', () => {
      const count = countDescriptors(rig)[role];
      counts[`descriptors of the ${role}`] = `${before[role]} > ${count}`;
      return (
        count > before[role] &&
        `The ${role} had ${before[role]} descriptors, now ${count}: ${descriptorsOf(pid)}`
      );
    });
  }
  return counts;
}

/** After the daemon and the bridge have been stopped. */
export function checkLeftovers(findings) {
  return findings.eventually('no leaks', () => strangers());
}
