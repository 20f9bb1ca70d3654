import { Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import { notASpreadsheet, saveInstead } from './refusals.js';

const OTHER_FORMATS = /^(25504446|89504e47|ffd8ff|47494638|1f8b|377abcaf|7f454c46)/; // PDF, PNG, JPEG, GIF, gzip, 7z, ELF

/** Goes by the content, since names and MIME types are often wrong: Windows calls CSV an Excel file. */
export function fileKind(bytes: Buffer): 'xlsx' | 'csv' {
  if (bytes.length === 0) throw new Refusal('invalid', phrase`The file is empty`);
  const start = bytes.toString('hex', 0, 8);
  if (start.startsWith('504b0304')) return 'xlsx';
  if (start === 'd0cf11e0a1b11ae1') {
    if (!bytes.includes('EncryptedPackage', 0, 'utf16le')) throw saveInstead('Excel 97-2003 (.xls)');
    throw new Refusal('invalid', phrase`The workbook has a password; save it without one`);
  }
  const head = bytes.toString('utf8', 0, 1024);
  // Web applications often export one of these under the name .xls.
  if (/^\s*<(\?xml|!doctype|html|table)/i.test(head)) throw saveInstead('HTML/XML');
  if (OTHER_FORMATS.test(start)) throw notASpreadsheet();
  return 'csv';
}
