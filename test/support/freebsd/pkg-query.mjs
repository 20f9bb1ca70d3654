// Answers `pkg query` and `pkg rquery` from a fixed catalog, by the rules of pkg-query(8).
import { parseArgs } from 'node:util';

const CATALOGUE = [
  {
    installed: true,
    fields: {
      o: 'ftp/curl',
      n: 'curl',
      v: '8.4.0',
      c: 'Transfer data with URLs',
      e: 'One.\n\nTwo.',
      a: 1,
      k: 0,
    },
    lists: [
      { do: 'dns/libpsl' },
      { do: 'security/libssh2' },
      { Ok: 'IPV6', Ov: 'on' },
      { Fp: '/usr/local/bin/curl' },
    ],
  },
  { installed: true, fields: { o: 'devel/git', n: 'git', v: '2.43.0', c: 'Source control', a: 0, k: 1 } },
  { fields: { o: 'ftp/py-pycurl', n: 'py39-pycurl', v: '7.45', c: 'Python interface to libcurl' } },
  { fields: { o: 'ftp/py-pycurl', n: 'py311-pycurl', v: '7.45', c: 'Python interface to libcurl' } },
  { fields: { o: 'www/curlie', n: 'curlie', v: '1.7', c: 'A front end' } },
];
const LIST_PLACEHOLDER = /%(do|ro|Fp|Ok|[CLBb])/;

const [flag, text] = [{ type: 'boolean' }, { type: 'string' }];
const { values, positionals } = parseArgs({
  options: { a: flag, U: flag, r: text, e: text },
  allowPositionals: true,
});
const [verb, format, ...patterns] = positionals;
const category = /^%o ~ (.+\/)\*$/.exec(values.e ?? '')?.[1];

const found = CATALOGUE.filter(({ installed }) => installed || verb === 'rquery').filter(
  ({ fields: { o, n } }) =>
    values.a || o.startsWith(category) || patterns.includes(o) || patterns.includes(n),
);
const list = LIST_PLACEHOLDER.exec(format)?.[1];
for (const { fields, lists = [] } of found) {
  for (const member of list ? lists.filter((candidate) => list in candidate) : [{}]) {
    console.log(format.replace(/%([drFOs]\w|\w)/g, (_all, name) => member[name] ?? fields[name] ?? ''));
  }
}
process.exitCode = found.length > 0 ? 0 : 1;
