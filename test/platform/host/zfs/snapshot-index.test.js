import { Readable } from 'node:stream';
import t from 'tap';
import { afterGreeting, unframe } from '../../../../dist/platform/host/ssh/framing.js';
import { streamSnapshots } from '../../../../dist/platform/host/zfs/listing.js';
import { matchesPattern } from '../../../../dist/platform/host/zfs/names.js';
import { indexSnapshots } from '../../../../dist/platform/host/zfs/snapshot-index.js';
import { scriptedZfs } from '../../../support/scripted-zfs.js';

t.test('the packed index reads as the plain listing does, in any order of lines', async (t) => {
  const entries = { tank: {}, 'tank#mark': { guid: 7, createtxg: 3 } };
  for (let index = 0; index < 1500; index++) {
    entries[`${index % 700 < 600 ? 'tank' : 'tank/a b'}@s ${index}`] = {
      guid: 2n ** 64n - 1n - BigInt(index),
      createtxg: (index * 7) % 1501,
      userrefs: index % 400 === 0 ? 2 : 0,
      'deckhand:schedule': [undefined, 'abc', 'def'][index % 3],
      'a:note': index % 2 ? 'ü\tx' : undefined,
    };
  }
  const [host, query] = [scriptedZfs(entries), { recursive: true, extra: ['a:note'] }];
  const listed = [];
  for await (const { snapshots } of streamSnapshots(host, 'tank', query)) listed.push(...snapshots);
  const plain = listed
    .sort((a, b) => a.txg - b.txg)
    .filter(({ dataset }) => dataset === 'tank')
    .map((each) => ({ ...each, extra: { 'a:note': each.extra['a:note'] } }));
  const list = (await indexSnapshots(host, 'tank', query)).get('tank');
  t.strictSame([...list], plain);
  t.strictSame(
    list.held(),
    plain.filter(({ holds }) => holds > 0),
  );
  t.ok(plain.every(({ guid }) => list.has(guid)));
  t.strictSame(
    [list.has('7'), list.indexOf('7'), list.indexOf(plain[300].guid), list.firstAfter(plain[300].txg)],
    [false, -1, 300, 301],
  );
  t.match(list.bookmarks, [{ name: 'tank#mark', guid: '7', txg: 3 }]);
});

t.test('a pattern matches as the regular expression for it does', async (t) => {
  const words = (letters, length) =>
    length === 0 ? [''] : ['', ...words(letters, length - 1).flatMap((rest) => letters.map((x) => x + rest))];
  const wrong = words(['a', '/', '*', '?'], 4).flatMap((pattern) => {
    const expression = new RegExp(`^${pattern.replaceAll('?', '.').replaceAll('*', '.*')}$`);
    return words(['a', '/'], 5).filter((name) => matchesPattern(name, pattern) !== expression.test(name));
  });
  t.strictSame(wrong, []);
});

t.test("a remote shell's greeting is dropped, wherever the chunks part", async (t) => {
  const output = 'Welcome! deckhand-output-follows\ntank\n';
  t.strictSame([unframe(output), unframe('This account is not available\n')], ['tank\n', undefined]);
  for (let size = 1; size <= output.length; size++) {
    const chunks = output.match(new RegExp(`.{1,${size}}`, 'gs')).map((text) => Buffer.from(text));
    t.equal((await Readable.from(afterGreeting(chunks)).toArray()).join(''), 'tank\n');
  }
});
