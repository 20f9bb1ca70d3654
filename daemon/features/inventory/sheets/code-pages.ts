import iconv from 'iconv-lite';

/** A legacy encoding, with a rough model of the text that people write in it. */
export interface CodePage {
  readonly name: string;
  /** What chardet calls it. */
  readonly detectedAs?: RegExp;
  /** A handicap for being seldom used, in the unit of `surprise`. */
  readonly rarity: number;
  /** How unlikely this word is: about the negative logarithm of its probability. */
  surprise(word: string): number;
}

/** Per byte: the surprise of a character that has no place where it stands. */
export const ODD = 8;

const countForeign = (word: string): number => word.replace(/[ -~]/g, '').length;
const hasUsualCase = (word: string): boolean => !/\p{Ll}\p{Lu}|\p{Lu}{2}\p{Ll}{2}/u.test(word);

function western(word: string): number {
  const strange = word.replace(/[ -~À-ÏÑ-ÖØ-Üß-ïñ-öø-üŒœŠšŽž\u00a0°±²³µ×½¼¾®©™€£–—‘’“”«»…º]/g, '');
  const isUsual =
    strange === '' &&
    !/[^ -~]{3}/.test(word) &&
    !/[a-z][À-ÖØ-Þ]|^[ß-ÿ][A-Z]{2}|[a-z][^ -~\p{L}\s’–—][a-z]/u.test(word);
  if (!isUsual) return ODD * countForeign(word);
  return countForeign(word) * (/[a-z]/i.test(word) || word.length === 1 ? 3 : 5);
}

function cyrillic(word: string): number {
  const letters = word.replace(/[\d\u00a0№«»–—°]/g, '');
  const isUsual = /^[а-яёіїєґў]*$/i.test(letters) && hasUsualCase(letters) && !/^[ъыь]/i.test(letters);
  if (!isUsual) return ODD * countForeign(word);
  const frequent = letters.replace(/[^оеаинтсрвлк]/g, '').length;
  const capitals = letters.replace(/[^А-Я]/g, '').length;
  return 4 * countForeign(word) - 1.4 * frequent + 0.3 * capitals + (letters.length === 1 ? 2 : 0);
}

/** These standards put their everyday characters first, in the given ranges of two-byte codes. */
function eastAsian(
  name: string,
  lowestTrail: number,
  ranges: [number, number, number][],
): CodePage['surprise'] {
  const ofCharacter = (character: string): number => {
    const bytes = iconv.encode(character, name);
    const code = bytes.length === 2 && bytes.readUInt8(1) >= lowestTrail ? bytes.readUInt16BE() : 0;
    return (
      ranges.find(([first, last]) => code >= first && code <= last)?.[2] ??
      ODD * Math.min(bytes.length, 2) - 1
    );
  };
  return (word) =>
    [...word.replace(/[ -~]/g, '')].reduce((sum, character) => sum + ofCharacter(character), 0) +
    (/[a-z][^ -~]|[^ -~][a-z]/.test(word) ? 4 : 0);
}

const SYMBOLS: [number, number, number] = [0xa1a1, 0xa3fe, 8];

export const CODE_PAGES: readonly CodePage[] = [
  { name: 'windows-1252', rarity: 0, surprise: western },
  { name: 'windows-1251', detectedAs: /1251/, rarity: 1, surprise: cyrillic },
  {
    name: 'gb18030',
    detectedAs: /GB18030/,
    rarity: 1,
    surprise: eastAsian('gb18030', 0xa1, [SYMBOLS, [0xb0a1, 0xd7f9, 7.5]]),
  },
  {
    name: 'shift_jis',
    detectedAs: /Shift_JIS/,
    rarity: 1,
    surprise: eastAsian('shift_jis', 0x40, [
      [0x8140, 0x8396, 5],
      [0x889f, 0x9872, 7.5],
    ]),
  },
  {
    name: 'cp949',
    detectedAs: /EUC-KR/,
    rarity: 1,
    surprise: eastAsian('cp949', 0xa1, [SYMBOLS, [0xb0a1, 0xc8fe, 6.5]]),
  },
  { name: 'big5', detectedAs: /Big5/, rarity: 2, surprise: eastAsian('big5', 0x40, [[0xa140, 0xc67e, 8]]) },
  {
    name: 'euc-jp',
    detectedAs: /EUC-JP/,
    rarity: 5,
    surprise: eastAsian('euc-jp', 0xa1, [
      [0xa1a1, 0xa5f6, 5],
      [0xb0a1, 0xcfd3, 7.5],
    ]),
  },
  { name: 'koi8-r', detectedAs: /KOI8/, rarity: 5, surprise: cyrillic },
  { name: 'cp866', rarity: 5, surprise: cyrillic },
  { name: 'macintosh', rarity: 4, surprise: western },
  { name: 'cp850', rarity: 4, surprise: western },
  // These look like Western text. Only known item names can speak for them.
  { name: 'windows-1250', rarity: Infinity, surprise: western },
  { name: 'windows-1253', rarity: Infinity, surprise: western },
  { name: 'windows-1254', rarity: Infinity, surprise: western },
  { name: 'windows-1257', rarity: Infinity, surprise: western },
  { name: 'iso-8859-15', rarity: Infinity, surprise: western },
  { name: 'iso-8859-5', rarity: Infinity, surprise: cyrillic },
];
