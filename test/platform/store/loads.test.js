import { pino } from 'pino';
import t from 'tap';
import { Store } from '../../../dist/platform/store/store.js';

function makeStore() {
  const database = { isWell: true };
  const tryWrite = async () => {
    if (!database.isWell) throw new Error('still down');
  };
  return { database, store: new Store(undefined, pino({ level: 'silent' }), { tryWrite }) };
}

t.test('loads wait for the store, in order, and it is up only after them', async (t) => {
  const [{ database, store }, ran] = [makeStore(), []];
  await store.onceUp(() => ran.push('at once'));
  await store.onceUp(() => {
    if (ran.push('second') > 2) return;
    database.isWell = false;
    throw new Error('the database went away');
  });
  await store.onceUp(() => ran.push(`third, up: ${store.isUp}`));
  t.strictSame(ran, ['at once', 'second']);
  database.isWell = true;
  await store.whenUp();
  t.strictSame(ran, ['at once', 'second', 'second', 'third, up: false']);
});

t.test('a load that hangs holds up no start, and does not run twice', async (t) => {
  const { store } = makeStore();
  const answers = [];
  const loading = store.onceUp(() => new Promise((resolve) => answers.push(resolve)));
  const waiting = store.unlessDown(new Promise(() => {}));
  store.reportOutage(new Error('no answer'));
  t.strictSame(await Promise.all([loading, waiting]), [undefined, undefined]);
  answers[0]();
  await store.whenUp();
  t.equal(answers.length, 1);
});
