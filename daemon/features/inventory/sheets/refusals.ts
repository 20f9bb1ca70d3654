import { Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';

export function saveInstead(format: string): Refusal {
  return new Refusal(
    'invalid',
    phrase`The format ${format} cannot be imported; open the file and use Save As or Export to make an .xlsx or .csv file`,
  );
}

export function notASpreadsheet(): Refusal {
  return new Refusal('invalid', phrase`The file is neither CSV nor XLSX`);
}

export function tooMuchText(): Refusal {
  return new Refusal('tooLarge', phrase`The file holds too much text; split it or remove columns`);
}

export function tooManyRows(limit: number): Refusal {
  return new Refusal('tooLarge', phrase`The file has more than ${limit} rows`);
}
