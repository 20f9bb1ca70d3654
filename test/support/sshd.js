// A real sshd on loopback, with one account that exists only inside its own mount namespace.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  chownSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const SSHD = '/usr/sbin/sshd';
const USER = 'backups';
const PASSWORD = ` it's "a" $ecret \\ ü`;

/** For tap's `skip` option: false, or why no sshd can be started here. */
export const withoutSshd =
  (process.platform !== 'linux' && 'a private account needs a Linux mount namespace') ||
  (!existsSync(SSHD) && 'sshd is not installed');

const WITH_PRIVATE_ACCOUNTS = `
  set -e
  mount --bind "$1/passwd" /etc/passwd
  mount --bind "$1/shadow" /etc/shadow
  mkdir -p /run/sshd
  exec ${SSHD} -D -e -f "$1/sshd_config"`;

const freePort = async () => {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
};

/** `wrap` is that of the ZFS which the account is to see. The account has uid 0 by default, to be allowed to use it. */
export const startSshd = async (t, { wrap, uid = 0, shell = '/bin/sh' }) => {
  const folder = mkdtempSync(join(tmpdir(), 'deckhand-sshd-'));
  const [home, hostKey] = [join(folder, 'home'), join(folder, 'host_key')];
  const port = await freePort();
  const hash = execFileSync('openssl', ['passwd', '-6', '-stdin'], { input: `${PASSWORD}\n` })
    .toString()
    .trim();
  mkdirSync(home);
  chownSync(home, uid, uid);
  chmodSync(folder, 0o711);
  writeFileSync(
    join(folder, 'passwd'),
    `${USER}:x:${uid}:${uid}::${home}:${shell}\nsshd:x:65534:65534::/run/sshd:/bin/false\n`,
  );
  writeFileSync(join(folder, 'shadow'), `${USER}:${hash}:19000::::::\n`);
  const settings = [`ListenAddress 127.0.0.1:${port}`, `HostKey ${hostKey}`, 'PidFile none', 'UsePAM no'];
  writeFileSync(
    join(folder, 'sshd_config'),
    [...settings, 'PermitRootLogin yes', 'StrictModes no', ''].join('\n'),
  );

  let server;
  const sshd = {
    login: { host: '127.0.0.1', port, user: USER },
    password: PASSWORD,
    log: '',
    authorizedKeys: () => readFileSync(join(home, '.ssh/authorized_keys'), 'utf8'),
    fingerprint: () =>
      execFileSync('ssh-keygen', ['-lf', `${hostKey}.pub`], { encoding: 'utf8' }).split(' ')[1],
    /** Takes effect at the next `start`. */
    renewHostKey() {
      rmSync(hostKey, { force: true });
      execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', hostKey]);
    },
    async start() {
      const [program, ...args] = [
        ...wrap,
        'unshare',
        '--mount',
        'sh',
        '-c',
        WITH_PRIVATE_ACCOUNTS,
        'sh',
        folder,
      ];
      server = spawn(program, args, { stdio: ['ignore', 'ignore', 'pipe'] });
      await new Promise((resolve, reject) => {
        server.once('exit', () => reject(new Error(`sshd ended: ${sshd.log}`)));
        server.stderr.on('data', (text) => {
          sshd.log += text;
          if (text.includes('Server listening')) resolve();
        });
      });
    },
    async stop() {
      if (server.exitCode !== null || server.signalCode !== null) return;
      server.kill();
      await once(server, 'exit');
      server.stderr.destroy();
    },
  };
  t.teardown(async () => {
    await sshd.stop();
    rmSync(folder, { recursive: true, force: true });
  });
  sshd.renewHostKey();
  await sshd.start();
  return sshd;
};
