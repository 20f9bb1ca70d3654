import t from 'tap';
import { ChannelQueue } from '../../../../dist/features/alerts/notifications/channel-queue.js';
import { DeliveryFailure } from '../../../../dist/features/alerts/notifications/failure.js';
import { seeded } from '../../../support/random.js';

const HOLD = 900;

/** A queue on a clock of its own, in seconds, with a receiver that answers at once. */
function simulate({ kind = 'webhook', holdDown = HOLD, remind_seconds = null } = {}) {
  const open = new Set();
  const sim = { now: 1000, sent: [], attempts: [], overflows: 0, silences: {}, answer: () => undefined };
  const queue = new ChannelQueue(
    { id: 1, kind, remind_seconds },
    {
      holdDownSeconds: () => holdDown,
      silencedSeconds: ({ alert }) => Math.max(0, (sim.silences[alert.key] ?? 0) - sim.now),
      onChanged() {},
      onRemoved() {},
      onOverflow: () => sim.overflows++,
    },
  );
  const add = (event, key, { severity = 'WARNING', ...fields }) => {
    const notice = { event, alert: { key, severity, machine_id: 1 }, isFirst: !open.has(key), ...fields };
    queue.add({ notice, isStored: true, attempts: 0, reached: [], addedAt: sim.now }, sim.now * 1000);
  };
  return Object.assign(sim, {
    queue,
    raise: (key, fields = {}) => void (add('raised', key, fields), open.add(key)),
    clear: (key, fields = {}) => void (add('cleared', key, fields), open.delete(key)),
    wait(seconds = 0) {
      for (const end = sim.now + seconds; ;) {
        const due = queue.start(sim.now * 1000, 0);
        if (typeof due === 'number') {
          if (due > end * 1000) return void (sim.now = end);
          sim.now = due / 1000;
          continue;
        }
        const failure = sim.answer(due);
        sim.attempts.push(sim.now);
        if (!failure) sim.sent.push({ at: sim.now, messages: due });
        queue.finish(failure, sim.now * 1000);
      }
    },
    /** What has arrived since the last call. */
    heard: () =>
      sim.sent
        .splice(0)
        .map(({ messages }) =>
          messages
            .map(({ notice }) => [notice.event, notice.alert.key, notice.cause].filter(Boolean).join(' '))
            .join(', '),
        ),
  });
}

function flap(sim, times, seconds = 60) {
  for (let round = 0; round < times; round++) {
    sim.raise('A');
    sim.wait(seconds);
    sim.clear('A');
    sim.wait(seconds);
  }
}

t.test('a flapping alert is told three times, and its recovery once it has lasted', async (t) => {
  const sim = simulate();
  flap(sim, 100);
  t.equal(sim.sent.at(-1).messages[0].notice.holdDownSeconds, HOLD);
  t.same(sim.heard(), ['raised A', 'cleared A', 'raised A', 'cleared A', 'raised A']);
  sim.wait(HOLD - 61);
  t.same(sim.heard(), []);
  sim.wait(1);
  t.same(sim.heard(), ['cleared A']);
  sim.raise('A');
  sim.wait();
  t.same(sim.heard(), ['raised A'], 'after a recovery, an alarm never waits');
});

t.test('a new cause or a higher severity gets past the hold-down at once', async (t) => {
  const sim = simulate();
  flap(sim, 5);
  sim.heard();
  sim.raise('A', { cause: 'second disk' });
  sim.wait();
  sim.raise('A', { cause: 'second disk', severity: 'PROBLEM' });
  sim.wait(10 * HOLD);
  t.same(sim.heard(), ['raised A second disk', 'raised A second disk']);
});

t.test('an alert that swings between two causes is held down too', async (t) => {
  const sim = simulate();
  for (let round = 0; round < 41; round++) {
    sim.raise('A', { cause: 'xy'[round % 2] });
    sim.wait(10);
  }
  sim.wait(HOLD);
  t.same(
    sim.heard(),
    [...'xyxyx'].map((cause) => `raised A ${cause}`),
  );
});

t.test(
  'one that flaps for days is still reminded of, and with no hold-down every change is told',
  async (t) => {
    const [reminded, plain] = [simulate({ remind_seconds: 86_400 }), simulate({ holdDown: 0 })];
    flap(reminded, 300, 300);
    t.equal(reminded.heard().length, 5 + 2);
    flap(plain, 10);
    t.equal(plain.heard().length, 20);
  },
);

t.test('a PROBLEM goes ahead of a backlog, behind only the messages about its own alert', async (t) => {
  const sim = simulate();
  sim.answer = () => new DeliveryFailure('ECONNREFUSED');
  for (const key of 'ABC') sim.raise(key);
  sim.clear('C');
  sim.wait(1000);
  t.same(
    sim.attempts.slice(0, 11).map((at) => at - 1000),
    [0, 1, 3, 7, 15, 31, 63, 127, 255, 511, 811],
  );
  t.equal(sim.queue.lastingError, 'ECONNREFUSED');
  sim.answer = () => undefined;
  sim.raise('C', { severity: 'PROBLEM' });
  sim.wait();
  t.same(sim.heard(), ['raised C', 'cleared C', 'raised C', 'raised A', 'raised B']);
});

t.test('new alerts neither hammer a failing receiver nor override its Retry-After', async (t) => {
  const sim = simulate();
  sim.answer = () => new DeliveryFailure('HTTP 503');
  for (let n = 0; n < 600; n++) {
    sim.raise(`A${n}`);
    sim.wait(0.125);
  }
  t.ok(sim.attempts.length < 15 && sim.queue.lastingError === undefined);
  sim.answer = () => new DeliveryFailure('HTTP 429', { retryAfterSeconds: 600 });
  sim.wait(20);
  const before = sim.attempts.length;
  sim.raise('B', { severity: 'PROBLEM' });
  sim.wait(500);
  t.equal(sim.attempts.length, before);
});

t.test('a recovery that was turned down is not delivered after the fault is back', async (t) => {
  const sim = simulate();
  sim.answer = ([{ notice }]) =>
    notice.event === 'cleared' && new DeliveryFailure('HTTP 400', { blamesMessage: true });
  flap(sim, 1);
  sim.answer = () => undefined;
  sim.raise('A');
  sim.wait(86_400);
  t.same(sim.heard(), ['raised A', 'raised A']);
});

t.test('a burst is one message, and a steady stream three a minute', async (t) => {
  const sim = simulate({ kind: 'smtp' });
  for (let n = 0; n < 200; n++) {
    sim.raise(`A${n}`);
    sim.wait(1 / 32);
  }
  sim.wait(60);
  t.same(
    sim.sent.splice(0).map(({ messages }) => messages.length),
    [200],
  );
  for (let n = 0; n < 200; n++) {
    sim.raise(`B${n}`);
    sim.wait(3);
  }
  t.ok(sim.sent.length <= 33, `${sim.sent.length} messages in ten minutes`);
});

t.test('when a silence ends, the net change is told', async (t) => {
  const sim = simulate();
  sim.raise('Ended');
  sim.wait();
  sim.heard();
  for (const key of ['Ended', 'Brief', 'Lasting', 'Dismissed']) sim.silences[key] = sim.now + 100;
  sim.clear('Ended');
  sim.raise('Brief');
  sim.clear('Brief');
  for (const cause of 'xy') sim.raise('Lasting', { cause });
  sim.raise('Dismissed');
  sim.queue.markObsolete(({ alert }) => alert.key === 'Dismissed', sim.now * 1000);
  sim.raise('Other');
  sim.wait(99);
  t.same(sim.heard(), ['raised Other']);
  sim.wait(1);
  t.same(sim.heard(), ['cleared Ended', 'raised Lasting y']);
});

t.test('a recovery from an outdated copy waits, and is withdrawn if the fault is back', async (t) => {
  const sim = simulate();
  for (const key of 'AB') sim.clear(key);
  sim.queue.holdRecoveries((sim.now + 60) * 1000);
  sim.wait(5);
  sim.raise('A');
  sim.wait(60);
  t.same(sim.heard(), ['raised A', 'cleared B']);
});

t.test('a full queue drops its oldest message that is about no PROBLEM', async (t) => {
  const sim = simulate();
  const waiting = (n) => ({
    notice: { event: 'raised', alert: { key: `A${n}`, severity: n ? 'INFO' : 'PROBLEM' } },
  });
  for (let n = 0; n < 10_000; n++) sim.queue.restore(waiting(n), 0);
  sim.raise('Latest');
  const keys = sim.queue.messages.map(({ notice }) => notice.alert.key);
  t.same([sim.overflows, keys.length, ...keys.slice(0, 2), keys.at(-1)], [1, 10_000, 'A0', 'A2', 'Latest']);
});

t.test('in any sequence, no fault goes untold for 20 s, and the last word is the truth', async (t) => {
  const faults = [];
  for (let seed = 0; seed < 150; seed++) {
    const random = seeded(seed);
    const sim = simulate({ kind: random.pick(['webhook', 'slack']) });
    const usesSilences = seed % 3 === 0;
    const truth = new Map();
    const told = (key) =>
      sim.sent.flatMap(({ messages }) => messages).filter(({ notice }) => notice.alert.key === key);
    for (let step = 0; step < 60; step++) {
      const [key, cause] = [random.pick([...'AB']), random.pick([...'xyz', undefined, undefined])];
      if (usesSilences && random.chance(0.1)) {
        sim.silences[key] = sim.now + random.pick([0, 30, 2000]);
        sim.queue.reviewSilences(sim.now * 1000);
      }
      if (truth.get(key)?.cause !== cause) {
        if (cause === undefined) sim.clear(key);
        else sim.raise(key, { cause });
        truth.set(key, { cause, since: sim.now });
      }
      sim.wait(random.pick([0, 1, 5, 21, 21, 300, 1000]));
      for (const [name, state] of truth) {
        if (usesSilences || state.cause === undefined || sim.now - state.since <= 20) continue;
        const messages = told(name);
        const isKnown =
          messages.at(-1)?.notice.event === 'raised' &&
          messages.some(({ notice }) => notice.cause === state.cause);
        if (!isKnown) faults.push({ seed, step, name });
      }
    }
    sim.wait(3000);
    for (const [key, { cause }] of truth)
      if (told(key).at(-1)?.notice.cause !== cause) faults.push({ seed, key });
  }
  t.same(faults, []);
});
