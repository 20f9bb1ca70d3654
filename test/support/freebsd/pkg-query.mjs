// Answers `pkg query`, `pkg rquery` and a raw `pkg search` from a fixed catalog, as pkg 2.8 does.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';

const CATALOG = [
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
  options: { a: flag, U: flag, r: text, e: text, S: text, R: flag, x: flag, 'raw-format': text },
  allowPositionals: true,
});
const [verb, format, ...patterns] = positionals;
const category = /^%o ~ (.+\/)\*$/.exec(values.e ?? '')?.[1];

if (verb === 'search') {
  const names = CATALOG.map(({ fields }) => fields.n).filter((name) => new RegExp(format).test(name));
  console.log(JSON.stringify(names.map((name) => ({ name, pkgsize: 1000 * name.length }))));
  process.exit(names.length > 0 ? 0 : 1);
}
if (verb === 'rquery') {
  if (format.includes('%M')) console.error("Unknown query format key: '%M'");
  if (format.includes('%M') || existsSync(join(import.meta.dirname, 'no-catalog'))) process.exit(1);
  if (values.r !== 'FreeBSD') process.exit(0);
}

const found = CATALOG.filter(({ installed }) => installed || verb === 'rquery').filter(
  ({ fields: { o, n } }) =>
    values.a || o.startsWith(category) || patterns.includes(o) || patterns.includes(n),
);
const list = LIST_PLACEHOLDER.exec(format)?.[1];
for (const { fields, lists = [] } of found) {
  const members = list ? lists.filter((candidate) => list in candidate) : [];
  for (const member of members.length > 0 ? members : [{}]) {
    console.log(format.replace(/%([drFOs]\w|\w)/g, (_all, name) => member[name] ?? fields[name] ?? ''));
  }
}
process.exitCode = found.length > 0 || patterns.length === 0 ? 0 : 1;
