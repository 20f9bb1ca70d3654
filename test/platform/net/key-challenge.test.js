import t from 'tap';
import { answerChallenge, Challenge } from '../../../dist/platform/net/key-challenge.js';
import { createSslKey } from '../../support/ssl-keys.js';

const [mine, other] = [createSslKey(), createSslKey()];

t.test('the signer is found among many keys, once', async (t) => {
  const challenge = new Challenge();
  const answer = mine.answer(challenge.issue());
  const keys = [...Array(40).fill(other), mine];
  t.equal(await challenge.findSigner(answer, keys), mine);
  t.equal(await challenge.findSigner(answer, keys), undefined);
});

t.test('a wrong answer spends the challenge, and a new challenge replaces it', async (t) => {
  const challenge = new Challenge();
  for (const wrong of [
    () => '',
    () => '%%%',
    (text) => other.answer(text),
    (text) => mine.answer(text.slice(1)),
  ]) {
    const text = challenge.issue();
    t.equal(await challenge.findSigner(wrong(text), [mine]), undefined);
    t.equal(await challenge.findSigner(mine.answer(text), [mine]), undefined);
  }
  const first = challenge.issue();
  challenge.issue();
  t.equal(await challenge.findSigner(mine.answer(first), [mine]), undefined);
});

t.test('a challenge lasts 30 s', async (t) => {
  let now = 0;
  const challenge = new Challenge(() => now);
  const answerAfter = (delayMs) => {
    const text = challenge.issue();
    now += delayMs;
    return challenge.findSigner(mine.answer(text), [mine]);
  };
  t.equal(await answerAfter(30_000), mine);
  t.equal(await answerAfter(30_001), undefined);
});

t.test('a peer answers challenges, and signs nothing else', async (t) => {
  const text = new Challenge().issue();
  t.equal(answerChallenge(text, mine.privateKey), mine.answer(text));
  t.throws(() => answerChallenge(`01\u0000\u0004 ${'a'.repeat(32)}`, mine.privateKey), /letters and digits/);
  t.throws(() => answerChallenge('a'.repeat(246), mine.privateKey), /letters and digits/);
});
