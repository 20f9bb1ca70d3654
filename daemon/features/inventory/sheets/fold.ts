const ALREADY_PLAIN = /^[!-~]+(?: [!-~]+)*$/;

/** Drops what nobody sees in a cell: control characters, and spaces at either end. */
export function tidy(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]|[\u00ad\u200b\u200e\u200f\u2060\ufeff]|\p{Cs}/gu, '').trim();
}

/** Gives the same key to texts that differ only in case, spacing, typography or Unicode form. */
export function fold(text: string): string {
  if (text === '' || ALREADY_PLAIN.test(text)) return text.toLowerCase();
  return (
    tidy(text.replace(/\s+/g, ' '))
      .replace(/[\u201c-\u201f\u2033]/g, '"')
      .replace(/[\u2018-\u201b\u2032]/g, "'")
      .normalize('NFKC')
      // By way of capitals, so that ß meets SS and ς meets σ.
      .toUpperCase()
      .toLowerCase()
      .normalize('NFC')
      .replace(/[\u2010-\u2015\u2212]/g, '-')
      .replace(/ {2,}/g, ' ')
  );
}
