import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { execa } from 'execa';

const canMakeHosts = spawnSync('unshare', ['--net', 'ip', 'link', 'add', 'type', 'veth']).status === 0;

/** For tap's `skip` option. */
export const withoutNamespaces = !canMakeHosts && 'needs root, network namespaces and iproute2';

/** A network namespace with nothing but its loopback. `wrap` is the command prefix that enters it. */
export async function startHost(t) {
  // The shell waits on its input, so the namespace ends even when the test process is killed.
  const keeper = spawn('unshare', ['--net', 'sh', '-c', 'ip link set lo up && echo up && read -r _']);
  t.teardown(() => void keeper.stdin.end());
  await Promise.race([once(keeper.stdout, 'data'), once(keeper, 'exit')]);
  if (keeper.exitCode !== null) throw new Error('Cannot make a network namespace');
  const wrap = ['nsenter', `--net=/proc/${keeper.pid}/ns/net`, '--'];
  const run = (...words) => execa(wrap[0], [...wrap.slice(1), ...words]);
  return { pid: keeper.pid, wrap, run };
}

/** Joins two hosts by a cable, as 192.0.2.<4n+1> and <4n+2>. Nothing is routed from one cable to another. */
export async function plugCable(n, first, second) {
  const name = `cable${n}`;
  const addresses = [1, 2].map((end) => `192.0.2.${4 * n + end}`);
  await first.run(
    'ip',
    'link',
    'add',
    name,
    'type',
    'veth',
    'peer',
    'name',
    name,
    'netns',
    String(second.pid),
  );
  for (const [index, host] of [first, second].entries()) {
    await host.run('ip', 'address', 'add', `${addresses[index]}/30`, 'dev', name);
    await host.run('ip', 'link', 'set', name, 'up');
  }
  return addresses;
}
