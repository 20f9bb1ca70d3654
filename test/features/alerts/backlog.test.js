import t from 'tap';
import { Backlog } from '../../../dist/features/alerts/backlog.js';
import { Changes } from '../../../dist/features/alerts/change.js';
import { phrase } from '../../../dist/common/phrase.js';
import { seeded } from '../../support/random.js';

const changes = new Changes(1);
const alert = (name, cause) => ({ key: `A?n=${name}`, severity: 'INFO', message: phrase`A`, cause });

function applyTo(state, { key, raised }) {
  if (key === undefined) state.clear();
  state.delete(key);
  for (const one of raised) state.set(one.key, one.cause);
}

function drain(backlog) {
  const drained = [];
  while (backlog.first) {
    drained.push(backlog.first);
    backlog.remove(backlog.first);
  }
  return drained;
}

t.test('polls that repeat themselves wait only once', async (t) => {
  const backlog = new Backlog();
  for (let poll = 0; poll < 50; poll++) for (const name of 'ab') backlog.add(changes.raise(alert(name)));
  t.equal(drain(backlog).length, 2);
});

t.test('past its limit, history is lost before the last word on a key is', async (t) => {
  const random = seeded(4);
  for (let round = 0; round < 50; round++) {
    const [backlog, expected, actual] = [new Backlog(4), new Map(), new Map()];
    for (let step = 0; step < 30; step++) {
      const some = alert(random.pick([...'abc']), random.pick([...'xy']));
      const change = random.pick([
        changes.raise(some),
        changes.clear(some.key),
        changes.reconcile('A', [some]),
      ]);
      backlog.add(change);
      applyTo(expected, change);
    }
    for (const change of drain(backlog)) applyTo(actual, change);
    t.same([...actual].sort(), [...expected].sort());
  }
});

t.test('one key more than the limit drops the oldest, and says so', async (t) => {
  const backlog = new Backlog(2);
  t.same(
    [...'abc'].map((name) => backlog.add(changes.raise(alert(name)))),
    ['added', 'added', 'droppedOldest'],
  );
  t.same(
    drain(backlog).map(({ key }) => key),
    ['A?n=b', 'A?n=c'],
  );
});
