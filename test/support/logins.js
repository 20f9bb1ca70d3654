// The ways to log in, as a client goes about them.
let lastHost = 1;

/** A loopback address that no earlier call has given, so that one test's failures lock out no other. */
export const freshAddress = () => `127.0.9.${++lastHost}`;

export const basic = (username, password, encoding = 'utf8') => ({
  authorization: `Basic ${Buffer.from(`${username}:${password}`, encoding).toString('base64')}`,
});

async function outcomeOf(socket, pending) {
  const { name, args } = await pending;
  return name === 'error'
    ? { socket, code: args.code, error: args }
    : { socket, code: 200, token: args[0], args };
}

/** Each resolves to `{ socket, code }`, with `token` or `error`. Options are those of `ws`. */
export async function passwordLogin(daemon, username, password, options) {
  const socket = await daemon.connect({ login: false, ...options });
  return outcomeOf(socket, socket.request('rpc/auth', { username, password }));
}

export async function tokenLogin(daemon, token, options) {
  const socket = await daemon.connect({ login: false, ...options });
  return outcomeOf(socket, socket.request('rpc/auth_token', { token }));
}

export async function keyLogin(daemon, key, options) {
  const socket = await daemon.connect({ login: false, ...options });
  const first = await socket.request('rpc/auth_ssl');
  if (first.name === 'error') return outcomeOf(socket, first);
  return outcomeOf(
    socket,
    socket.request('rpc/auth_ssl', { encrypted_string: key.answer(first.args.test_string) }),
  );
}

/** The level that a login gave, or its error code. */
export async function levelOf(daemon, login) {
  const { code, token } = await login;
  return code === 200 ? (await daemon.http('GET', '/api/', { key: token })).body.user.access_level : code;
}

export function keySettings(socket, action, args, path = 'rpc/settings') {
  return socket.call(path, { action, ...args });
}
