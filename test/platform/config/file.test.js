import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { loadSettings } from '../../../dist/platform/config/load.js';
import { scratchFolder } from '../../support/folders.js';
import { seeded } from '../../support/random.js';

const ROOT = join(import.meta.dirname, '../../..');
const file = join(scratchFolder(), 'deckhand.conf');

function load(content, { env = {}, flags } = {}) {
  writeFileSync(file, content);
  return loadSettings({ env, flags: { config: file, ...flags } });
}

t.test('however it is written and saved, it reads the same', async (t) => {
  const values = { PORT: '8443', LISTEN: '::1, 127.0.0.1', STATE_DIR: '/srv/données a#1', LOG: 'syslog' };
  const clean = load(
    Object.entries(values)
      .map((pair) => pair.join('='))
      .join('\n'),
  ).settings;
  t.hasStrict(clean, {
    PORT: 8443,
    LISTEN: ['::1', '127.0.0.1'],
    STATE_DIR: values.STATE_DIR,
    LOG: 'syslog',
  });

  const random = seeded(5);
  const space = () => random.text(' \t\u00a0', 2);
  const encodings = [
    (text) => Buffer.from(text),
    (text) => Buffer.from(`\ufeff${text}`),
    (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  ];
  const misread = random.array(300, () => {
    const lines = random.shuffle(Object.entries(values)).flatMap(([key, value]) => {
      const [open = '', close = ''] = random.pick(['', '""', "''", '“”']);
      const name = random.pick([key, key.toLowerCase(), `export ${key}`]);
      const comment = random.pick(['', ' # why', '\t#PORT=1', ' # it\'s "so"']);
      const line = `${space()}${name}${space()}=${space()}${open}${value}${close}${comment}${space()}`;
      return [random.pick(['', '# PORT=1', '  ; note']), line];
    });
    const text = lines.join(random.pick(['\n', '\r\n', '\r']));
    return JSON.stringify(load(random.pick(encodings)(text)).settings) === JSON.stringify(clean)
      ? []
      : [text];
  });
  t.same(misread.flat(), []);
});

t.test('the later source wins', async (t) => {
  const port = (sources) => load('PORT=1\nPORT=2', sources).settings.PORT;
  t.same(
    [
      load('').settings.PORT,
      port(),
      port({ env: { DECKHAND_PORT: '3' } }),
      port({ env: { DECKHAND_PORT: '3' }, flags: { port: '4' } }),
    ],
    [12_150, 2, 3, 4],
  );
});

t.test('a bad value names its file and line', async (t) => {
  for (const [line, message] of [
    ['PORT=65536', 'PORT must be a whole number from 0 to 65535, not "65536"'],
    ['PORT=', 'PORT must be a whole number'],
    ['PORT 80', 'expected KEY=value'],
    ['PROT=80', 'there is no setting PROT'],
    ['__proto__=1', 'there is no setting __PROTO__'],
    ['LISTEN=example.org', 'LISTEN must be one or more IP addresses'],
    ['LOG="syslog', 'the quote in the value of LOG is not closed'],
    ['LOG="syslog" x', 'LOG has text after its closing quote'],
    ['STATE_DIR=/srv/a\0b', 'the value of STATE_DIR holds a NUL character'],
    [`${'K'.repeat(101)}=1`, 'expected KEY=value'],
    ['EVENT_RETENTION_SIZE=1,5G', 'EVENT_RETENTION_SIZE must be a size'],
    ['STATE_DIR=/srv/é', 'the value of STATE_DIR is not UTF-8'],
  ])
    t.throws(() => load(Buffer.from(`# one\r\n\r\n${line}`, 'latin1')), { message: `${file}:3: ${message}` });
  t.throws(() => load('', { env: { DECKHAND_LOG: 'file' } }), {
    message: 'DECKHAND_LOG: LOG must be one of',
  });
  t.throws(() => load('TLS_KEY=/a'), { message: 'TLS_CERT and TLS_KEY go together' });
  t.throws(() => load('#'.repeat(2 ** 20 + 1)), { message: 'larger than 1 MiB' });
  t.throws(() => load('DATABASE_URL=mysql://u:hunter2@h'), {
    message: /^(?!.*hunter2).*DATABASE_URL must be/,
  });
});

t.test("the stock sysadm.conf's keys load, and its wrapped comment is only a warning", async (t) => {
  const { settings, warnings } = load(
    '# A comment that\nwraps (minutes)\nPORT=12150\nPORT_REST=12151\nBRIDGE_CONNECTIONS_ONLY=false\n' +
      'BLACKLIST_BLOCK_MINUTES=30\nBLACKLIST_AUTH_FAIL_LIMIT=4\nBLACKLIST_AUTH_FAIL_RESET_MINUTES=9\n',
  );
  t.hasStrict(settings, { BLACKLIST_BLOCK_MINUTES: 30, BLACKLIST_AUTH_FAIL_LIMIT: 4 });
  t.match(warnings, [`${file}:2: ignored`]);
});

t.test('the sample config is current, and shows the true defaults', async (t) => {
  const sample = readFileSync(join(ROOT, 'conf/deckhand.conf'), 'utf8');
  const wanted = execFileSync(process.execPath, [join(ROOT, 'scripts/sample-config.js')], {
    encoding: 'utf8',
  });
  t.ok(sample === wanted, 'run `make config` after changing a setting');
  t.strictSame(load(sample.replace(/^#(?=[A-Z])/gm, '')).settings, load('').settings);
});
