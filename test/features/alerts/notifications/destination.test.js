import t from 'tap';
import { secondsUntilRetry } from '../../../../dist/features/alerts/notifications/back-off.js';
import { readDestination } from '../../../../dist/features/alerts/notifications/destination.js';
import { DeliveryFailure } from '../../../../dist/features/alerts/notifications/failure.js';

t.test('the scheme, or a well-known host, gives the kind', async (t) => {
  const kinds = {
    'https://example.org/hook': 'webhook',
    'http://[::1]:8080/': 'webhook',
    'https://hooks.slack.com/services/T/B/x': 'slack',
    'SLACK+https://chat.example.org/hooks/x': 'slack',
    'https://ntfy.sh/topic': 'ntfy',
    'ntfy+http://example.org/sub/topic/': 'ntfy',
    'smtps://example.org?from=a@b&to=c@d': 'smtp',
  };
  for (const [url, kind] of Object.entries(kinds)) t.equal(readDestination(url).kind, kind, url);
});

t.test('a password leaves this host only under verified TLS, unless the URL says otherwise', async (t) => {
  const mail = (start, more = '') => readDestination(`${start}?from=a@b&to=ops+nas@d,e@f&to=g@h${more}`);
  t.has(mail('smtp://me%40b:p%23w@example.org'), {
    port: 587,
    tls: 'required',
    login: { user: 'me@b', pass: 'p#w' },
    to: ['ops+nas@d', 'e@f', 'g@h'],
  });
  t.has(mail('smtp://example.org'), { port: 25, tls: 'offered' });
  t.has(mail('smtps://example.org'), { port: 465, tls: 'required', implicitTls: true });
  t.has(mail('smtp://[::1]:2525'), { host: '::1', port: 2525, tls: 'off' });
  t.has(mail('smtp://u:p@127.0.0.1.example.org'), { tls: 'required' });
  t.has(mail('smtp://u:p@example.org', '&tls=unverified'), { tls: 'unverified' });
});

t.test('a bad URL is refused with the cause, and is not repeated', async (t) => {
  const causes = {
    'ftp://secret/': /must start with/,
    'secret.example.org/hook': /must start with/,
    'https://u:secret%zz@example.org/': /malformed/,
    'smtp://u:12#secret@example.org?from=a@b&to=c@d': /malformed/,
    'ntfy+https://secret.example.org/': /topic/,
    'smtp://secret?from=a@b': /from=…&to=…/,
    'smtp://secret?from=a@b&to=c@d%0D%0ABcc:e@f': /plain addresses/,
    'smtp://h?from=a@b&to=c@d&tls=secret': /tls must be one of/,
  };
  for (const [url, message] of Object.entries(causes)) {
    const error = t.throws(() => readDestination(url), { status: 400, message }, url);
    t.notMatch(error.message, 'secret');
  }
});

t.test('back-off doubles up to a ceiling, and heeds Retry-After up to another', async (t) => {
  const wait = (attempts, advice) => secondsUntilRetry(attempts, new DeliveryFailure('', advice));
  t.same(
    [1, 2, 3, 9, 10, 5000].map((attempts) => wait(attempts)),
    [1, 2, 4, 256, 300, 300],
  );
  t.same(
    [30, 3601].map((retryAfterSeconds) => wait(1, { retryAfterSeconds })),
    [30, 3600],
  );
  t.equal(wait(5000, { blamesMessage: true }), 6 * 3600);
});
