import { userInfo } from 'node:os';
import t from 'tap';
import { findAccount, isAccountName, parseId } from '../../../dist/platform/host/accounts.js';

t.test('the real id(1) is read', async (t) => {
  const { username, uid } = userInfo();
  t.has(await findAccount(username), { name: username, uid });
  t.equal(await findAccount('deckhand-no-such-account'), undefined);
});

t.test('group names stay whole', async (t) => {
  const groupsIn = (text) => parseId('ann', `uid=1001(ann) gid=20(staff) groups=${text}\n`).groups;
  t.same(groupsIn('20(staff),0(wheel),5(operator)'), ['staff', 'wheel', 'operator']);
  t.same(groupsIn('20(no sudo),4242,21(eu (wheel))'), ['no sudo', 'eu (wheel)']);
  t.same(groupsIn('10(wheel) context=unconfined_u:unconfined_r:unconfined_t:s0-s0:c0.c1023'), ['wheel']);
  t.equal(parseId('ann', 'id: ann: no such user'), undefined);
});

t.test('a name is never an option or a uid', async (t) => {
  for (const name of ['', '0', '+0', ' 0', '-u', '--help', 'a b', 'a\n', 'a\0', 'a;b', 'a'.repeat(257)]) {
    t.notOk(isAccountName(name), JSON.stringify(name.slice(0, 9)));
  }
  for (const name of [
    'ann',
    '_x',
    'a.b-c',
    '4ann',
    'ann@corp.example',
    'CORP\\ann',
    'josé',
    'a'.repeat(256),
  ]) {
    t.ok(isAccountName(name), name.slice(0, 16));
  }
});
