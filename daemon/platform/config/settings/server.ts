import { isIP } from 'node:net';
import { boolean, choice, integer, list, path, type Setting } from '../setting.js';

const addresses: Setting<readonly string[]> = {
  help: 'Addresses to listen on, IPv4 or IPv6, parted by commas. 0.0.0.0 is every IPv4 address, :: every address.',
  fallback: '127.0.0.1',
  parse(value) {
    const words = list(this)
      .parse(value)
      .map((word) => (word === 'localhost' ? '127.0.0.1' : word.replace(/^\[(.*)\]$/, '$1')));
    if (words.length === 0 || !words.every(isIP))
      throw new Error('one or more IP addresses, such as 127.0.0.1, ::1');
    return [...new Set(words)];
  },
};

const secondPort: Setting<number | 'off'> = {
  help: 'A second port that serves the same routes, or off.',
  fallback: '12151',
  parse(value) {
    if (value.toLowerCase() === 'off') return 'off';
    if (/^\d+$/.test(value) && Number(value) <= 65_535) return Number(value);
    throw new Error('a port from 0 to 65535, or off');
  },
};

const heartbeatUrl: Setting<string> = {
  help: 'A URL to request while the daemon is watching, such as that of a Healthchecks check or an Uptime Kuma push monitor.',
  fallback: '',
  secret: true,
  reloadable: true,
  parse(value) {
    if (value === '' || (/^https?:\/\/\S+$/i.test(value) && URL.canParse(value))) return value;
    throw new Error('one URL that starts with https:// or http://');
  },
};

const heartbeatPin: Setting<string> = {
  help: 'Trust HEARTBEAT_URL by this pin, for a self-signed certificate such as that of another Deckhand.',
  fallback: '',
  reloadable: true,
  parse(value) {
    const [, digest] = /^(?:sha256\/\/)?([A-Za-z0-9+/]{43})=?$/.exec(value) ?? [];
    if (value === '' || digest !== undefined) return digest === undefined ? '' : `sha256//${digest}=`;
    throw new Error('sha256// and 44 characters of base64');
  },
};

export const serverSettings = {
  LISTEN: addresses,
  PORT: integer(0, 65_535, {
    help: 'The port for WebSockets, the REST API and the console, all over TLS. 0 takes any free port.',
    fallback: '12150',
  }),
  PORT_REST: secondPort,
  BRIDGE_CONNECTIONS_ONLY: boolean({
    help: 'Listen on 127.0.0.1 alone, whatever LISTEN says, so that other hosts come only through a bridge.',
    fallback: 'false',
  }),
  ENGINE: choice(['auto', 'uws', 'node'], {
    help: 'The network engine: uws (uWebSockets.js), node, or auto for uws wherever it loads.',
    fallback: 'auto',
  }),
  TLS_CERT: path({
    help: 'Your own certificate chain as PEM. Without it, a self-signed certificate is made and renewed.',
    fallback: '',
    reloadable: true,
  }),
  TLS_KEY: path({
    help: 'The private key of TLS_CERT as PEM, with no passphrase.',
    fallback: '',
    reloadable: true,
  }),
  DIALECT: choice(['auto', 'stock', 'documented'], {
    help: 'How SysAdm messages are spelled: as the original programs do, as their manual does, or auto by client.',
    fallback: 'auto',
    reloadable: true,
  }),
  SESSION_SECONDS: integer(1, 86_400, {
    help: 'A session token expires after this long without use.',
    fallback: '300',
    reloadable: true,
  }),
  LOGIN_TIMEOUT_SECONDS: integer(1, 3600, {
    help: 'A socket that has not logged in is closed after this long.',
    fallback: '30',
    reloadable: true,
  }),
  IDLE_TIMEOUT_SECONDS: integer(1, 86_400, {
    help: 'A socket with no subscription is closed after this long without a request.',
    fallback: '600',
    reloadable: true,
  }),
  PING_SECONDS: integer(1, 3600, {
    help: 'Subscribers are pinged this often, and dropped when three pings in a row get no answer.',
    fallback: '30',
    reloadable: true,
  }),
  MAX_ANONYMOUS_SOCKETS: integer(1, 1_000_000, {
    help: 'How many sockets one address may hold that have not logged in.',
    fallback: '2000',
    reloadable: true,
  }),
  LOG: choice(['stdout', 'syslog'], {
    help: 'Where the log goes: stdout (readable on a terminal, JSON lines elsewhere) or syslog.',
    fallback: 'stdout',
  }),
  LOG_LEVEL: choice(['debug', 'info', 'warn', 'error'], {
    help: 'The least severe entry that is logged: debug, info, warn or error.',
    fallback: 'info',
    reloadable: true,
  }),
  SYSLOG_SOCKET: path({
    help: "The socket of syslog, where it is not the system's usual one (Linux only).",
    fallback: '',
  }),
  HEARTBEAT_URL: heartbeatUrl,
  HEARTBEAT_SECONDS: integer(1, 86_400, {
    help: 'How often HEARTBEAT_URL is requested. Give the monitor a longer period.',
    fallback: '60',
    reloadable: true,
  }),
  HEARTBEAT_PIN: heartbeatPin,
  SUPERVISED: boolean({
    help: 'Set by the service files: a supervisor starts the daemon again when it exits with 75.',
    fallback: 'false',
  }),
};
