import iconv from 'iconv-lite';
import t from 'tap';
import { gives, plan } from '../../../support/import-plan.js';

const NAMES = {
  'windows-1252': ['Lüfter groß', 'Câble € série', 'Œillet'],
  macintosh: ['Lüfter groß', 'Câble série', 'Gehäuse'],
  cp850: ['Lüfter groß', 'Câble série', 'Gehäuse'],
  'windows-1251': ['Жёсткий диск', 'Вентилятор', 'Блок питания'],
  'koi8-r': ['Жесткий диск', 'Вентилятор', 'Блок питания'],
  cp866: ['Жесткий диск', 'Вентилятор', 'Блок питания'],
  gb18030: ['硬盘', '电源模块', '风扇'],
  big5: ['硬碟', '電源供應器', '風扇'],
  shift_jis: ['ハードディスク', '電源ユニット', '表示板'],
  'euc-jp': ['ハードディスク', '電源ユニット', '冷却ファン'],
  cp949: ['하드 디스크', '전원 공급 장치', '냉각 팬'],
};
const ONLY_BY_KNOWN_NAMES = {
  'windows-1250': ['Zasilacz główny', 'Větrák', 'Łącznik'],
  'windows-1253': ['Δίσκος', 'Καλώδιο', 'Ανεμιστήρας'],
};

const sheet = (names) => `name,qty\r\n${names.map((name, index) => `${name},${index + 1}\r\n`).join('')}`;
const COUNTS = { 1: 1, 2: 2, 3: 3 };

t.test('Unicode in every form', async (t) => {
  const names = ['Lüfter', '硬盘', 'Диск'];
  for (const encoding of ['utf-8', 'utf-16le', 'utf-16be']) {
    for (const addBOM of [true, false]) {
      await gives(
        t,
        `${encoding}, mark ${addBOM}`,
        plan(iconv.encode(sheet(names), encoding, { addBOM }), names),
        COUNTS,
      );
    }
  }
  await gives(t, 'decomposed', plan(sheet(names).normalize('NFD').toUpperCase(), names), COUNTS);
});

t.test('known names settle the code page', async (t) => {
  const all = Object.entries({ ...NAMES, ...ONLY_BY_KNOWN_NAMES });
  for (const [encoding, names] of all) {
    await gives(t, encoding, plan(iconv.encode(sheet(names), encoding), names), COUNTS);
    await gives(t, `${encoding}, one row`, plan(iconv.encode(sheet([names[0]]), encoding), names), { 1: 1 });
  }
});

t.test('with no items yet, the language settles it', async (t) => {
  for (const [encoding, names] of Object.entries(NAMES)) {
    const { created } = await plan(iconv.encode(sheet(names), encoding), [], { createMissing: true });
    t.strictSame(
      created.map(({ name }) => name),
      names,
      encoding,
    );
  }
});

t.test('a doubtful reading is never stored', async (t) => {
  const file = iconv.encode(sheet(['内存']), 'gb18030');
  await t.rejects(plan(file, [], { createMissing: true }), /encoding is unclear.*\?encoding=/);
  t.match((await plan(file, [], { createMissing: true, encoding: 'gbk' })).created, [{ name: '内存' }]);
  await t.rejects(plan(file, [], { encoding: 'klingon' }), /"klingon" is unknown/);
});

t.test('a stray byte in UTF-8 spoils only its row', async (t) => {
  const names = ['Lüfter', 'Gehäuse', 'Câble'];
  const file = Buffer.concat([Buffer.from(sheet(names)), Buffer.from('Zo\xeb,4', 'latin1')]);
  await gives(t, 'reported', plan(file, [...names, 'Zoë']), COUNTS, ['5 unknown']);
  await t.rejects(plan(file, [], { createMissing: true }), /Row 5: a character cannot be read/);
});
