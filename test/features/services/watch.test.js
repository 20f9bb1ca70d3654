import t from 'tap';
import { warningAbout } from '../../../dist/features/services/guard.js';
import { ServiceWatch } from '../../../dist/features/services/watch.js';
import { parseScript } from '../../../dist/platform/host/services/rc-scripts.js';
import { parseStatus } from '../../../dist/platform/host/services/rc-status.js';

/** `poll` takes the state of one service, or an error, and resolves to the families of the open alerts. */
function watching(open = new Map()) {
  const watch = new ServiceWatch({
    raise: (alert) => open.set(alert.key, alert),
    clear: (key) => open.delete(key),
    forget: (key) => open.delete(key),
    reconcile(family, current, { absent }) {
      for (const alert of open.values())
        if (alert.key.startsWith(family) && absent(alert) !== 'keep') open.delete(alert.key);
      for (const alert of current) open.set(alert.key, alert);
    },
  });
  const poll = async (state) => {
    const check = async () => {
      if (state === 'hangs') throw new Error('no answer');
      return [{ name: 'web', state: await state, detail: '' }];
    };
    await watch.poll({ check });
    return [...open.keys()].map((key) => /Failed|Unread/.exec(key)[0]).join('+') || '-';
  };
  return { watch, poll, open };
}

for (const [states, expected] of [
  ['running failed running failed running', '- - - - -'],
  ['starting starting failed failed', '- - - Failed'],
  ['failed failed running failed running running', '- Failed Failed Failed Failed -'],
  ['failed failed starting starting stopped stopped', '- Failed Failed Failed Failed -'],
  ['failed failed hangs hangs running running', '- Failed Failed Failed+Unread Failed -'],
  ['failed failed unknown unknown', '- Failed Failed Failed+Unread'],
  ['running hangs running', '- - -'],
]) {
  t.test(states, async (t) => {
    const { poll } = watching();
    const seen = [];
    for (const state of states.split(' ')) seen.push(await poll(state));
    t.equal(seen.join(' '), expected);
  });
}

t.test('the first poll of a new daemon clears nothing', async (t) => {
  const { poll, open } = watching();
  await poll('failed');
  await poll('failed');
  t.equal(await watching(open).poll('failed'), 'Failed');
  t.equal(await watching(open).poll('running'), 'Failed');
});

t.test('a poll that began before a restart does not bring the alert back', async (t) => {
  const { watch, poll } = watching();
  await poll('failed');
  await poll('failed');
  let answer;
  const slow = poll(new Promise((resolve) => (answer = resolve)));
  const restart = watch.whileChanging('web', async () => ({
    name: 'web',
    state: 'running',
    startup: 'enabled',
  }));
  await t.rejects(watch.whileChanging('web'), /still under way/);
  await restart;
  answer('failed');
  t.equal(await slow, '-');
});

t.test("a script's status", async (t) => {
  for (const [exitCode, stdout, stderr, answer, pids = []] of [
    [0, 'nfsd is running as pid 611 612.\n', '', 'running', [611, 612]],
    [0, 'pg_ctl: server is running (PID: 870)\n/usr/local/bin/postgres\n', '', 'running', [870]],
    [0, 'Status: Enabled for 0 days 00:10:11\n', '', 'running'],
    [
      0,
      "sendmail is running as pid 7.\nCannot 'status' sendmail_msp_queue. Set it to YES.\n",
      '',
      'running',
      [7],
    ],
    [1, 'nginx is not running.\n', '', 'not_running'],
    [0, 'app is not running\n', '', 'not_running'],
    [1, '', "/etc/rc.d/motd: unknown directive 'status'.\n", 'no_status'],
    [0, "Cannot 'status' nginx. Set nginx_enable to YES in /etc/rc.conf\n", '', 'unknown'],
    [2, '', '/etc/rc.conf: 7: Syntax error: Unterminated quoted string\n', 'unknown'],
    [1, '', '/usr/local/etc/rc.d/named: ERROR: get_pidfile_from_conf: no such file\n', 'unknown'],
    [-1, '', 'ended by SIGKILL', 'unknown'],
  ])
    t.has(parseStatus({ exitCode, stdout, stderr }), { answer, pids }, stdout || stderr);
});

t.test('what kind of script it is', async (t) => {
  for (const [lines, isOneShot, isDaemon] of [
    ['command=/usr/sbin/cron\npidfile="/var/run/cron.pid"', false, true],
    ['command=/usr/sbin/newsyslog\nstart_cmd=newsyslog_start\nstop_cmd=":"', true, false],
    ['start_cmd=zfs_start\nstop_cmd=zfs_stop', true, false],
    ['start_cmd=pf_start\nstatus_cmd="pf_status"', false, true],
    ['start_cmd=ip6addrctl_start\nstatus_cmd="ip6addrctl"', true, false],
    ['command="/usr/bin/iscsictl"', false, false],
    ['name=routed', false, false],
  ])
    t.has(parseScript(`${lines}\nrun_rc_command "$1"\n`), { isOneShot, isDaemon }, lines);
  t.equal(parseScript('# No run_rc_command here\n'), undefined);
});

t.test('what needs force', async (t) => {
  const guarded = (name, pids = []) =>
    ['start', 'stop', 'restart', 'enable', 'disable']
      .filter((verb) => warningAbout(verb, { name, pids }))
      .join();
  t.equal(guarded('ssh'), 'stop,disable');
  t.equal(guarded('netif'), 'stop,restart,disable');
  t.equal(guarded('renamed', [process.pid]), 'stop,disable');
  t.equal(guarded('deckhand', [process.ppid]), 'stop,disable');
  t.equal(guarded('deckhand_bridge', [1]), '');
  t.equal(guarded('cron', [process.ppid]), '');
});
