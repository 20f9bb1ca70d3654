import { createPublicKey } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { publicKeyOf } from '../../dist/platform/net/public-key.js';
import { createBridgeDialer } from '../../dist/clients/library/bridge-dialer.js';
import { TestSocket } from './socket.js';

/** Has the daemon dial the bridge, and returns the server's pin. `admin` is a logged-in socket. */
export async function addUplink(admin, name, bridge) {
  const { bridge_key: key, pin } = await admin.call('sysadm/uplink', { action: 'key' });
  await bridge.allow?.('server', createPublicKey(key));
  await admin.call('sysadm/uplink', { action: 'add', name, url: bridge.url, pin: bridge.pin });
  return pin;
}

export function registerKey(admin, key, action = 'register_ssl_cert') {
  return admin.call('rpc/settings', { action, pub_key: publicKeyOf(key).encoded });
}

export function dialerFor(t, bridge, serverPin, identity, timeoutMs = 60_000) {
  const dialer = createBridgeDialer({
    bridge: bridge.url,
    bridgePin: bridge.pin,
    serverPin,
    identity,
    timeoutMs,
  });
  t.teardown(dialer.close);
  return dialer;
}

/** A WebSocket through the tunnel, logged in if `token` is given. Other options are those of `ws`. */
export async function openTunnelSocket(dialer, { token, path = '/', ...options } = {}) {
  const stream = await dialer.dial();
  const socket = await TestSocket.open(`ws://server${path}`, { ...options, createConnection: () => stream });
  if (token !== undefined) await socket.call('rpc/auth_token', { token });
  return socket;
}

export async function tunnelRequest(dialer, method, path, { key, body } = {}) {
  const stream = await dialer.dial();
  const headers = { 'content-type': 'application/json', ...(key && { authorization: `Bearer ${key}` }) };
  const outgoing = request({ method, path, headers, createConnection: () => stream });
  const [response] = await once(outgoing.end(body && JSON.stringify(body)), 'response');
  return { status: response.statusCode, bytes: await buffer(response) };
}
