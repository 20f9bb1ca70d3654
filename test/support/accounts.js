// Host accounts for real PAM, in a private mount namespace: the machine's own files are neither read nor changed.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram } from '../../dist/platform/host/programs.js';
import { scratchFolder } from './folders.js';

const PAM_SERVICE = join(import.meta.dirname, '../../conf/pam.d/deckhand.debian');
const GROUP_IDS = { root: 0, wheel: 64_001, sudo: 64_002, operator: 64_003, users: 64_004, nogroup: 65_534 };

/** pam_unix as Debian sets it up, but for the delay of two seconds after a failure. */
const COMMON_RULES = {
  'common-auth': 'auth required pam_unix.so nullok nodelay\n',
  'common-account': 'account required pam_unix.so\n',
};

export const withoutAccounts =
  (!findProgram('pamtester') && 'pamtester is not installed') ||
  (process.getuid() !== 0 && 'needs root') ||
  (spawnSync('unshare', ['-m', 'true']).status !== 0 && 'needs a mount namespace');

/** `users` maps a name to `{ password?, groups?, uid?, expired? }`. Give `wrap` to `startDaemon`. */
export function createAccounts(users) {
  const folder = scratchFolder();
  const accounts = new Map();
  const change = (name, fields) => {
    const hash = fields.password === undefined ? {} : { hash: hashPassword(fields.password) };
    const known = accounts.get(name) ?? { name, uid: 64_100 + accounts.size, groups: [], hash: '*' };
    accounts.set(name, { ...known, ...fields, ...hash });
    writeAccountFiles(folder, [...accounts.values()]);
  };
  change('root', { uid: 0 });
  change('nobody', { uid: 65_534 });
  for (const [name, fields] of Object.entries(users)) change(name, fields);

  mkdirSync(join(folder, 'pam.d'));
  copyFileSync(PAM_SERVICE, join(folder, 'pam.d/deckhand'));
  for (const [name, rules] of Object.entries(COMMON_RULES)) writeFileSync(join(folder, 'pam.d', name), rules);

  const mount =
    'for name in passwd shadow group pam.d; do mount --bind "$0/$name" "/etc/$name" || exit; done';
  return {
    wrap: ['unshare', '-m', 'sh', '-c', `${mount}; exec "$@"`, folder],
    change,
    pamFolder: join(folder, 'pam.d'),
    uidOf: (name) => accounts.get(name).uid,
  };
}

const FORWARDER = `
  const net = require('node:net');
  const [uid, port] = process.argv.slice(1).map(Number);
  process.setuid(uid);
  process.stdin.resume().on('end', () => process.exit());
  const server = net.createServer((near) => {
    const far = net.connect(port, '127.0.0.1');
    for (const end of [near, far]) end.on('error', () => {}).on('close', () => (near.destroy(), far.destroy()));
    near.pipe(far).pipe(near);
  });
  server.listen(0, '127.0.0.1', () => console.log(server.address().port));`;

/** Resolves to a `host:port` whose connections reach the daemon from a process of `uid`. */
export async function addressThrough(t, uid, daemon) {
  const args = ['-e', FORWARDER, String(uid), String(daemon.port)];
  const forwarder = spawn(process.execPath, args, { env: {}, stdio: ['pipe', 'pipe', 'inherit'] });
  t.teardown(() => void forwarder.stdin.end());
  const [port] = await once(forwarder.stdout, 'data');
  return `127.0.0.1:${Number(port)}`;
}

function hashPassword(password) {
  if (password === '') return '';
  return execFileSync('openssl', ['passwd', '-6', '-stdin'], { input: password, encoding: 'utf8' }).trim();
}

function writeAccountFiles(folder, accounts) {
  const write = (name, lines) => writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
  const members = (group) => accounts.filter(({ groups }) => groups.includes(group)).map(({ name }) => name);
  const mainGroup = (uid) => ({ 0: 0, 65_534: 65_534 })[uid] ?? GROUP_IDS.users;
  write(
    'passwd',
    accounts.map(({ name, uid }) => `${name}:x:${uid}:${mainGroup(uid)}::/:/bin/sh`),
  );
  write(
    'shadow',
    accounts.map(({ name, hash, expired }) => `${name}:${hash}:19000:0:99999:7::${expired ? 1 : ''}:`),
  );
  write(
    'group',
    Object.entries(GROUP_IDS).map(([group, gid]) => `${group}:x:${gid}:${members(group).join(',')}`),
  );
}
