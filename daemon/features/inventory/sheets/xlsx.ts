import { posix } from 'node:path';
import { errorMessage, Refusal } from '../../../common/errors.js';
import { phrase } from '../../../common/phrase.js';
import { MAX_SHEETS } from '../../../common/inventory-limits.js';
import { notASpreadsheet, saveInstead } from './refusals.js';
import type { Sheet } from './types.js';
import { readNumberFormats } from './xlsx-formats.js';
import { readWorksheet, type WorkbookTables } from './xlsx-rows.js';
import { readSharedStrings } from './xlsx-strings.js';
import { localName, PastLimit, readSmallXml } from './xml.js';
import { ZipArchive } from './zip.js';

interface Relation {
  readonly id: string;
  /** The last word of its type, which strict and transitional workbooks share. */
  readonly kind: string;
  readonly path: string;
}

export function workbookSheets(bytes: Buffer): Sheet[] {
  return refusingDamage(() => {
    const archive = new ZipArchive(bytes);
    const workbook = findWorkbook(archive);
    const relations = readRelations(archive, workbook);
    const { listed, isFrom1904 } = readSheetList(archive, workbook);
    const readTable = <Entry>(kind: string, read: (part: Iterable<Uint8Array>) => Entry[]): Entry[] => {
      const path = relations.find((relation) => relation.kind === kind)?.path ?? `xl/${kind}.xml`;
      return archive.has(path) ? read(archive.read(path)) : [];
    };
    const tables: WorkbookTables = {
      strings: readTable('sharedStrings', readSharedStrings),
      formats: readTable('styles', readNumberFormats),
      isFrom1904,
    };
    return listed.flatMap(({ id, name, isHidden }): Sheet[] => {
      const part = relations.find((relation) => relation.id === id && relation.kind === 'worksheet');
      if (part === undefined) return [];
      const counted = { bytes: 0 };
      return [
        {
          name,
          isHidden,
          read: (visit, onMerge) =>
            refusingDamage(() => readWorksheet(archive.read(part.path, counted), tables, visit, onMerge)),
        },
      ];
    });
  });
}

function findWorkbook(archive: ZipArchive): string {
  if (archive.has('content.xml')) throw saveInstead('OpenDocument (.ods)');
  if (archive.has('xl/workbook.bin')) throw saveInstead('Excel Binary (.xlsb)');
  if (archive.has('Index/Document.iwa') || archive.has('Index.zip')) throw saveInstead('Numbers');
  const path =
    readRelations(archive, '').find(({ kind }) => kind === 'officeDocument')?.path ?? 'xl/workbook.xml';
  if (!archive.has(path) || /^(word|ppt)\//.test(path)) throw notASpreadsheet();
  return path;
}

function readRelations(archive: ZipArchive, owner: string): Relation[] {
  const folder = posix.dirname(owner);
  const list = posix.join(folder, '_rels', `${posix.basename(owner)}.rels`);
  const relations: Relation[] = [];
  if (!archive.has(list)) return relations;
  readSmallXml(archive.read(list), {
    open(name, { Id: id = '', Type: type = '', Target: target = '' }) {
      if (name !== 'Relationship' || type === '') return;
      const path = posix.resolve('/', folder, target.replaceAll('\\', '/')).slice(1);
      relations.push({ id, kind: posix.basename(type), path });
    },
  });
  return relations;
}

interface SheetList {
  readonly listed: { id: string | undefined; name: string; isHidden: boolean }[];
  isFrom1904: boolean;
}

function readSheetList(archive: ZipArchive, workbook: string): SheetList {
  const list: SheetList = { listed: [], isFrom1904: false };
  readSmallXml(archive.read(workbook), {
    open(element, attributes) {
      const { name = '', state = 'visible', date1904 } = attributes;
      if (element === 'workbookPr') list.isFrom1904 ||= date1904 === '1' || date1904 === 'true';
      if (element !== 'sheet') return;
      const id = Object.entries(attributes).find(([key]) => localName(key) === 'id')?.[1];
      if (list.listed.push({ id, name, isHidden: state !== 'visible' }) > MAX_SHEETS) {
        throw new Refusal('tooLarge', phrase`The workbook has more than ${MAX_SHEETS} sheets`);
      }
    },
  });
  return list;
}

function refusingDamage<Result>(read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (error instanceof Refusal) throw error;
    if (error instanceof PastLimit)
      throw new Refusal(
        'invalid',
        phrase`The workbook is past a limit (${error.message}); save the table as CSV`,
      );
    const cause = errorMessage(error).slice(0, 200);
    throw new Refusal('invalid', phrase`The workbook is damaged (${cause}); open it and save it again`, {
      cause: error,
    });
  }
}
