// The tables are written after each generation's source. Only zfs-fuse runs here: see test/health/pools.test.js.
import t from 'tap';
import { parsePoolList } from '../../../../dist/platform/host/zpool/list.js';

const TANK = {
  size: '107G',
  alloc: '13.1G',
  free: '93.9G',
  frag: '6%',
  expandsz: '-',
  dedup: '1.00x',
  altroot: '-',
  capacity: '12%',
  health: 'ONLINE',
};
const MODERN = 'NAME    SIZE  ALLOC   FREE  CKPOINT  EXPANDSZ   FRAG    CAP  DEDUP    HEALTH  ALTROOT\n';

t.test('every generation gives the same columns', async (t) => {
  const columns = (table) => parsePoolList(table)[0].columns;
  t.strictSame(
    columns(`${MODERN}tank    107G  13.1G  93.9G       1M         -     6%    12%  1.00x    ONLINE  -\n`),
    TANK,
  );
  t.strictSame(
    columns(
      'NAME   SIZE  ALLOC   FREE  EXPANDSZ   FRAG    CAP  DEDUP  HEALTH  ALTROOT\ntank   107G  13.1G  93.9G         -     6%    12%  1.00x  ONLINE  -\n',
    ),
    TANK,
  );
  t.strictSame(
    columns(
      'NAME   SIZE  ALLOC   FREE    CAP  DEDUP  HEALTH  ALTROOT\ntank   107G  13.1G  93.9G    12%  1.00x  ONLINE  -\n',
    ),
    { ...TANK, frag: '-' },
  );
});

t.test('sizes become bytes, also with a decimal comma', async (t) => {
  const [pool] = parsePoolList(`${MODERN}tank 8,12T 0B 8,12T - - 0% 0% 1.00x SUSPENDED -\n`);
  t.has(pool, {
    health: 'SUSPENDED',
    size_bytes: 8_928_034_417_541,
    allocated_bytes: 0,
    capacity_percent: 0,
  });
});

t.test('a pool that cannot be opened has no numbers', async (t) => {
  t.hasStrict(parsePoolList(`${MODERN}gone - - - - - - - - UNAVAIL -\n`)[0], {
    health: 'UNAVAIL',
    size_bytes: null,
    capacity_percent: null,
  });
});

t.test('names and alternate roots may hold spaces and words of the table', async (t) => {
  for (const name of ['My  Pool:1', 'NAME', 'a 1 ONLINE', 'no pools available']) {
    const [pool] = parsePoolList(
      `${MODERN}${name}  107G 13.1G 93.9G - - 6% 12% 1.00x DEGRADED  /mnt/x 1 ONLINE\n`,
    );
    t.hasStrict(pool, { name, columns: { size: '107G', health: 'DEGRADED', altroot: '/mnt/x 1 ONLINE' } });
  }
});

t.test('an unknown health does not hide its pool', async (t) => {
  t.has(parsePoolList(`${MODERN}a b 1G 1M 1G - - 0% 0% 1.00x ASLEEP -\n`), [
    { name: 'a b', health: 'ASLEEP' },
  ]);
});

t.test('no pools is not the same as nonsense', async (t) => {
  t.strictSame(parsePoolList('no pools available\n'), []);
  t.strictSame(parsePoolList(''), []);
  t.throws(() => parsePoolList('Segmentation fault\n'), /Expected a table of pools.*Segmentation/);
  t.throws(() => parsePoolList(`${MODERN}tank 107G\n`), /Expected a table of pools/);
});
