import t from 'tap';
import { Locale } from '../../../../dist/servers/api/locale.js';
import { composeMessage } from '../../../../dist/features/alerts/notifications/message.js';
import { send } from '../../../../dist/features/alerts/notifications/send.js';
import { startMailReceiver, startWebReceiver } from '../../../support/receivers.js';

const ADDRESSES = 'from=nas@example.org&to=ops@example.org,boss@example.org';

function messageOf(content = {}, event = 'raised', locale = Locale.english('UTC')) {
  const actions = [
    { label: 'Runbook', action: 'https://example.org/?a|b' },
    { label: 'Scrub', action: '__scrub_pool' },
  ];
  const alert = {
    id: 7,
    key: 'k',
    machine_id: 1,
    severity: 'PROBLEM',
    timestamp: 1,
    last_seen: 1,
    times_seen: 1,
    ttl: null,
  };
  alert.content = { message: 'Pool is down', details: '<p>a &lt; b</p>', actions, data: {}, ...content };
  return composeMessage({ id: 'n1', event, at: 1_700_000_000, machine: 'nas1', alert }, locale);
}

t.test('a webhook gets the whole alert, with an id to tell a repeat by', async (t) => {
  const web = await startWebReceiver(t);
  t.equal(await send(`http://me:p%40ss@${web.host}/hook?token=1`, messageOf()), undefined);
  const authorization = `Basic ${btoa('me:p@ss')}`;
  t.has(web.attempts, [
    {
      method: 'POST',
      url: '/hook?token=1',
      headers: { 'content-type': 'application/json', 'idempotency-key': 'n1', authorization },
      body: {
        ...{ id: 'n1', event: 'raised', timestamp: 1_700_000_000, machine: 'nas1' },
        text: '[PROBLEM] nas1: Pool is down',
        alert: { id: 7, details: '<p>a &lt; b</p>', actions: { Scrub: '__scrub_pool' } },
      },
    },
  ]);
  t.ok(web.attempts[0].headers['content-length'], 'not chunked, which simple receivers cannot read');
});

t.test('in Slack, text stays text and mentions nobody', async (t) => {
  const web = await startWebReceiver(t);
  await send(`slack+${web.url}/x`, messageOf({ message: '<!channel> @all & a@b' }));
  t.strictSame(web.taken[0], {
    text: '[PROBLEM] nas1: &lt;!channel&gt; @\u200ball &amp; a@b',
    mrkdwn: false,
    attachments: [{ color: 'danger', text: 'a &lt; b\n<https://example.org/?a%7Cb|Runbook>' }],
  });
  await send(`slack+${web.url}/x`, messageOf({}, 'cleared', await Locale.of('de', 'UTC')));
  t.strictSame(web.taken[1], {
    text: '[BEHOBEN] nas1: Pool is down',
    mrkdwn: false,
    attachments: [{ color: 'good', text: 'Die Ursache dieser Meldung besteht nicht mehr.' }],
  });
});

t.test('ntfy gets JSON at its root, within its size', async (t) => {
  const web = await startWebReceiver(t);
  await send(`ntfy+http://:tk_1@${web.host}/base/disks`, messageOf({ details: '😀'.repeat(3000) }));
  t.has(web.attempts[0], { url: '/base/', headers: { authorization: `Basic ${btoa(':tk_1')}` } });
  t.strictSame(web.taken[0], {
    topic: 'disks',
    title: '[PROBLEM] nas1: Pool is down',
    message: `${'😀'.repeat(499)}…`,
    priority: 5,
    tags: ['rotating_light'],
    actions: [{ action: 'view', label: 'Runbook', url: 'https://example.org/?a|b' }],
  });
});

t.test('each HTTP failure has a name that holds nothing of the URL', async (t) => {
  const web = await startWebReceiver(t);
  const failureAfter = (answer, options) => {
    web.answer = () => answer;
    return send(`${web.url}/secret`, messageOf(), options);
  };
  t.has(await failureAfter(404), { message: 'HTTP 404 Not Found', advice: { blamesMessage: false } });
  t.has(await failureAfter(400), { advice: { blamesMessage: true } });
  t.has(await failureAfter([429, { 'retry-after': '30' }]), { advice: { retryAfterSeconds: 30 } });
  t.has(await failureAfter([307, { location: `${web.url}/other` }]), {
    message: 'HTTP 307 Temporary Redirect',
  });
  t.equal(web.attempts.length, 4, 'the redirect was not followed');
  t.has(await failureAfter(new Promise(() => {}), { timeoutSeconds: 0.2 }), { message: 'ETIMEDOUT' });
  web.stop();
  t.has(await failureAfter(200), { message: 'ECONNREFUSED' });
});

t.test('mail reaches each recipient, and a message cannot add a header', async (t) => {
  const mail = await startMailReceiver(t);
  t.equal(
    await send(`smtp://${mail.host}?${ADDRESSES}`, messageOf({ message: 'Down\r\nBcc: x@y' })),
    undefined,
  );
  const [{ from, to, head, body }] = mail.taken;
  t.same([from, to], ['nas@example.org', ['ops@example.org', 'boss@example.org']]);
  t.match(head, /^Subject: \[PROBLEM\] nas1: Down Bcc: x@y\r?$/m);
  t.match(head, /^Message-ID: <n1@/m);
  t.match(body, 'a < b\n\nRunbook: https://example.org/?a|b');
});

t.test('mail with a login and TLS', async (t) => {
  const onAuth = ({ username, password }, _session, done) =>
    password === 'p#w' ? done(null, { user: username }) : done(new Error(`${password} is wrong`));
  const [starttls, implicit, plain] = await Promise.all(
    [{}, { secure: true }, { disabledCommands: ['STARTTLS'] }].map((more) =>
      startMailReceiver(t, { onAuth, ...more }),
    ),
  );
  const sendBy = (start, tls) => send(`${start}?${ADDRESSES}&tls=${tls}`, messageOf());

  t.equal(await sendBy(`smtp://me:p%23w@${starttls.host}`, 'unverified'), undefined);
  t.equal(await sendBy(`smtps://me:p%23w@${implicit.host}`, 'unverified'), undefined);
  t.has(await sendBy(`smtp://me:secret@${starttls.host}`, 'unverified'), {
    message: 'SMTP 535 (AUTH PLAIN)',
  });
  t.match(await sendBy(`smtp://me:p%23w@${starttls.host}`, 'required'), { message: /CERT/ });
  t.match(await sendBy(`smtp://me:p%23w@${plain.host}`, 'required'), { message: /STARTTLS/ });
  const taken = [starttls, implicit, plain].flatMap((mail) =>
    mail.taken.map(({ secure, user }) => [secure, user]),
  );
  t.same(taken, [
    [true, 'me'],
    [true, 'me'],
  ]);
});

t.test('a recipient who is turned down is tried again alone', async (t) => {
  let full = 'boss@example.org';
  const mail = await startMailReceiver(t, {
    onRcptTo: ({ address }, _session, done) =>
      done(address === full ? Object.assign(new Error('Mailbox full'), { responseCode: 452 }) : null),
  });
  const url = `smtp://${mail.host}?${ADDRESSES}`;
  const failure = await send(url, messageOf());
  t.has(failure, { message: 'SMTP 452 (RCPT TO)', advice: { blamesMessage: true } });
  full = undefined;
  t.equal(await send(url, messageOf(), failure.advice), undefined);
  t.same(
    mail.taken.map(({ to }) => to),
    [['ops@example.org'], ['boss@example.org']],
  );
});

t.test('a mail server that never greets is given up on', async (t) => {
  const mail = await startMailReceiver(t, { onConnect() {} });
  t.has(await send(`smtp://${mail.host}?${ADDRESSES}`, messageOf(), { timeoutSeconds: 0.3 }), {
    message: 'ETIMEDOUT',
  });
});
