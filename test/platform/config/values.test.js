import { mkdirSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import t from 'tap';
import { hasUnclearLogin } from '../../../dist/common/url-login.js';
import { parseGroups } from '../../../dist/platform/config/groups.js';
import { loadSettings } from '../../../dist/platform/config/load.js';
import { scratchFolder } from '../../support/folders.js';
import { seeded } from '../../support/random.js';

const folder = scratchFolder();
const file = join(folder, 'deckhand.conf');

function load(content, env = {}) {
  writeFileSync(file, content);
  return loadSettings({ env, flags: { config: file } });
}

t.test('group names', async (t) => {
  const host = ['sudo', 'staff', 'admins', 'domain admins', 'r&d (old)'];
  const read = (text, find = (name) => host.find((group) => group === name.toLowerCase()) ?? null) => {
    const warnings = [];
    return [parseGroups(text, (warning) => warnings.push(warning), find), warnings.length];
  };
  for (const [text, wanted] of Object.entries({
    '': [],
    '"web\u00a0team"': ['web team'],
    'wheel sudo': ['wheel', 'sudo'],
    'wheel,, staff admins,': ['wheel', 'staff', 'admins'],
    'domain admins': ['domain admins'],
    'wheel, Domain Admins': ['wheel', 'domain admins'],
    'wheel "web team" “a, b”, CORP\\ops': ['wheel', 'web team', 'a, b', 'CORP\\ops'],
    "web\\ team, o'brien": ['web team', "o'brien"],
    'r&d (old)': ['r&d (old)'],
  }))
    t.same(read(text), [wanted, 0], text);
  for (const text of [
    'wheel ; not staff',
    'wheel;sudo',
    'wheel # staff',
    'wheel (not staff)',
    '%wheel',
    '"open',
    'wheel domain admins',
  ])
    t.throws(() => read(text), /parted by commas/, text);
  t.same(read('web admins'), [['web', 'admins'], 1], 'a word that is no group is warned of');
  t.same(
    read('domain admins', () => undefined),
    [['domain admins'], 1],
    'a silent directory gives admins nothing',
  );
  t.same(
    read('wheel sudo', () => undefined),
    [['wheel', 'sudo'], 0],
  );
});

t.test('groups in the file', async (t) => {
  const admins = (line) => load(`ADMIN_GROUPS=${line}`).settings.ADMIN_GROUPS;
  t.same(admins('"wheel sudo"'), ['wheel', 'sudo']);
  t.same(admins('"web team", wheel # why'), ['web team', 'wheel']);
  t.throws(() => admins('wheel ; not staff'), /:1: only # starts a comment/);
  t.match(load('ADMIN_GROUPS=a\nADMIN_GROUPS=b').warnings, [/:2: replaces ADMIN_GROUPS of .*:1/]);
  t.same(load('', { DECKHAND_ADMIN_GROUP: 'a', DECKHAND_URL: 'b' }).warnings, [
    'DECKHAND_ADMIN_GROUP is ignored; did you mean DECKHAND_ADMIN_GROUPS?',
  ]);
});

t.test('paths', async (t) => {
  for (const key of ['LP_LOG', 'POSTGRES_BIN_DIR']) {
    t.equal(load(`${key}=~/deckhand`).settings[key], join(homedir(), 'deckhand'));
    t.equal(load(`${key}=/srv/a~b/c$`).settings[key], '/srv/a~b/c$');
    for (const text of ['~bob/x', '$HOME/x', '/srv/${NAME}', '/srv/x;', '/srv/x ; why'])
      t.throws(() => load(`${key}=${text}`), { name: 'SetupError' }, text);
    const old = join(folder, '~', key);
    mkdirSync(old, { recursive: true });
    t.chdir(folder);
    t.match(load(`${key}=~/${key}`), { settings: { [key]: old }, warnings: [/used as it is written/] });
  }
});

t.test('a URL is read as its writer meant it, or refused without being shown', async (t) => {
  for (const url of [
    'postgres://me:p@ss@db/data',
    'postgres://me:p%2Fss@db:5432,[::1]:5433/data?application_name=a@b',
    'postgres:///data?host=/run/postgresql&user=me@corp',
    'smtp://me@corp.example:secret@mail:587/?from=a@b&to=c@d,e@f',
    'https://hooks.example/webhookb2/1@2/x',
    'https://[::1]/@me',
  ])
    t.notOk(hasUnclearLogin(url), url);
  for (const password of [
    'hun/ter',
    '12/ter',
    'h@un/ter',
    'hun?ter',
    '12?ter',
    'hun#ter',
    '/ter',
    'hun?a=ter',
  ]) {
    const line = `DATABASE_URL=postgres://me:${password}@db/data`;
    t.throws(
      () => load(line),
      { message: /^(?!.*DATABASE_URL.*(hun|ter@)).*DATABASE_URL is unclear/ },
      password,
    );
  }
  t.throws(() => load('PORT=postgres://me:secret@db'), { message: /to 65535$/ });

  const random = seeded(15);
  const urls = random.array(3000, () => `https://me:${random.text('ab12/@?#:\\', 8)}@host.example/x`);
  t.same(
    urls.filter((url) => !hasUnclearLogin(url) && URL.parse(url)?.host !== 'host.example'),
    [],
  );
});
