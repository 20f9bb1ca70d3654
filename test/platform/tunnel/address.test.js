import t from 'tap';
import { bridgeUrl, hostAndPort } from '../../../dist/platform/tunnel/address.js';
import { checkName } from '../../../dist/platform/tunnel/names.js';
import { checkPin } from '../../../dist/platform/tunnel/pin.js';
import { reconnectDelay } from '../../../dist/servers/uplink/backoff.js';

t.test('an address gets the port of a bridge unless it names one', async (t) => {
  for (const [written, host, port] of [
    ['Relay.example', 'relay.example', 12149],
    ['relay.example:9000', 'relay.example', 9000],
    ['relay.example:443', 'relay.example', 443],
    ['wss://relay.example:443/', 'relay.example', 443],
    ['wss://192.0.2.1/', '192.0.2.1', 12149],
    ['[2001:db8::1]:9000', '2001:db8::1', 9000],
    ['[2001:db8::443]', '2001:db8::443', 12149],
  ]) {
    t.same(hostAndPort(bridgeUrl(written)), { host, port }, written);
  }
});

t.test('what is not an address, a name or a pin is refused', async (t) => {
  for (const text of ['', 'ws://relay.example', 'relay.example/path', 'relay.example:70000', 'a b', 'a?b']) {
    t.throws(() => bridgeUrl(text), /address is host/, text);
  }
  t.throws(() => bridgeUrl('wss://me:hunter2@relay.example'), /not an address with a user name$/);
  for (const text of ['', '../up', '.hidden', '-flag', 'a\n', 'a'.repeat(65)]) {
    t.throws(() => checkName(text), /A name has/, JSON.stringify(text));
  }
  t.equal(checkName('a'.repeat(64)).length, 64);
  t.throws(() => checkPin('sha256//short='), /A pin is/);
  t.equal(checkPin(` ${'A'.repeat(43)}=\n`), `sha256//${'A'.repeat(43)}=`);
});

t.test('the delay before a new try doubles up to 30 s, and half of it is chance', async (t) => {
  const range = (failures) => [0, 1].map((chance) => reconnectDelay(failures, () => chance));
  t.same([0, 1, 2, 6, 5000].map(range), [
    [250, 500],
    [500, 1000],
    [1000, 2000],
    [15_000, 30_000],
    [15_000, 30_000],
  ]);
});
