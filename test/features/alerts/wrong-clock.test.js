import t from 'tap';
import { builtIn, startAlerting } from '../../support/alerting.js';
import { until } from '../../support/wait.js';
import { makeWrongClock, withoutFaketime as skip } from '../../support/wrong-clock.js';

t.test(
  'a boot a year ahead ends no ttl or silence, and what it stamps does not last a year',
  { skip },
  async (t) => {
    const { set, ...options } = await makeWrongClock();
    const { daemon, api, call } = await startAlerting(t, options);
    const read = async (path) => Object.values((await api.get(`/api/alerts/${path}`)).body);
    const state = async () => [
      (await read('')).map(({ key }) => key),
      (await read('silences/')).map(({ comment }) => comment),
    ];
    const create = async (name, seconds) => {
      await call('raise', builtIn(name, { ttlSeconds: seconds }));
      await api.put('/api/alerts/', { key: name, message: 'm', ttl: seconds });
      await api.put('/api/alerts/silences/', { key_pattern: 'x', comment: name, seconds });
    };
    const expected = [['Before', 'custom|Before'], ['Before']];
    await create('Before', 3600);

    await daemon.stop();
    set(366);
    await daemon.start();
    await create('Brief', 0.1);
    await until(async () => (await read('history')).length === 2 && (await state())[1].length === 1);
    t.same(await state(), expected);
    await create('Ahead', 2);

    await daemon.kill();
    set(0);
    await daemon.start();
    await until(async () => (await read('history')).length === 4 && (await state())[1].length === 1);
    t.same(await state(), expected);
  },
);
