import t from 'tap';
import { looksLikeSessionToken } from '../../../dist/features/auth/session-token.js';
import { Sessions } from '../../../dist/features/auth/sessions.js';

const caller = { username: 'wendy', level: 'admin', credential: 'password:wendy' };

t.test('a token lapses after 300 s without use, and each use starts that time again', async (t) => {
  const sessions = new Sessions({ SESSION_SECONDS: 300 });
  let now = performance.now();
  t.capture(performance, 'now', () => now);
  const session = sessions.open(caller);
  for (let use = 0; use < 3; use++) {
    now += 299_000;
    t.equal(sessions.use(session.token), session);
  }
  now += 301_000;
  t.equal(sessions.use(session.token), undefined);
  t.equal(sessions.use(session.token), undefined, 'and trying does not bring it back');
});

t.test('each login has a token of its own, which a guess does not resemble', async (t) => {
  const sessions = new Sessions({ SESSION_SECONDS: 300 });
  const tokens = Array.from({ length: 1000 }, () => sessions.open(caller).token);
  t.equal(new Set(tokens).size, tokens.length);
  t.ok(tokens.every(looksLikeSessionToken));
  t.notOk(['', 'guess', 'A'.repeat(32)].some(looksLikeSessionToken));
});
