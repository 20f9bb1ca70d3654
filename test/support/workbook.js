// Builds XLSX files part by part, so that tests can use each of the forms that spreadsheet programs write.
import { zipSync } from 'fflate';

const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const MAIN = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';

const escape = (text) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

/**
 * A sheet is `{ rows, name?, state?, hidden?, merged? }`, where `hidden` is a column from 1 and `merged` lists ranges.
 * A cell is a string, a number, null, or `{ xml, attributes? }`.
 * `formats` are number format codes; the style index of the first is 1. `strings` start the shared table, as XML.
 */
export function workbookParts(sheets, { inline = false, prefix = '', formats = [], strings = [] } = {}) {
  const shared = [...strings];
  const cellXml = (cell, reference) => {
    if (cell === null) return '';
    if (typeof cell === 'number') return `<c r="${reference}"><v>${cell}</v></c>`;
    if (typeof cell === 'object') return `<c r="${reference}" ${cell.attributes ?? ''}>${cell.xml}</c>`;
    const text = `<t xml:space="preserve">${escape(cell)}</t>`;
    if (inline) return `<c r="${reference}" t="inlineStr"><is>${text}</is></c>`;
    return `<c r="${reference}" t="s"><v>${shared.push(text) - 1}</v></c>`;
  };
  const rowXml = (cells, index) =>
    `<row r="${index + 1}">${cells.map((cell, at) => cellXml(cell, `${String.fromCharCode(65 + at)}${index + 1}`)).join('')}</row>`;
  const part = (root, content) => {
    const xml = `<${root} xmlns${prefix && `:${prefix}`}="${MAIN}" xmlns:r="${RELATIONS}">${content}</${root}>`;
    return prefix === '' ? xml : xml.replace(/<(\/?)(?=\w)/g, `<$1${prefix}:`);
  };
  const relation = (id, kind, target) =>
    `<Relationship Id="${id}" Type="${RELATIONS}/${kind}" Target="${target}"/>`;
  const each = (list, render) => list.map(render).join('');

  return {
    ...Object.fromEntries(
      sheets.map(({ rows, hidden, merged = [] }, at) => [
        `xl/worksheets/s${at}.xml`,
        part(
          'worksheet',
          (hidden ? `<cols><col min="${hidden}" max="${hidden}" hidden="1"/></cols>` : '') +
            `<sheetData>${each(rows, rowXml)}</sheetData>` +
            (merged.length > 0
              ? `<mergeCells>${each(merged, (ref) => `<mergeCell ref="${ref}"/>`)}</mergeCells>`
              : ''),
        ),
      ]),
    ),
    'xl/sharedStrings.xml': part(
      'sst',
      each(shared, (xml) => `<si>${xml}</si>`),
    ),
    'xl/styles.xml': part(
      'styleSheet',
      `<numFmts>${each(formats, (code, at) => `<numFmt numFmtId="${164 + at}" formatCode="${escape(code)}"/>`)}</numFmts>` +
        `<cellXfs><xf numFmtId="0"/>${each(formats, (_, at) => `<xf numFmtId="${164 + at}"/>`)}</cellXfs>`,
    ),
    'xl/workbook.xml': part(
      'workbook',
      `<sheets>${each(sheets, ({ name, state = 'visible' }, at) => `<sheet name="${name ?? `Sheet${at + 1}`}" state="${state}" r:id="s${at}"/>`)}</sheets>`,
    ),
    'xl/_rels/workbook.xml.rels': `<Relationships>${each(sheets, (_, at) => relation(`s${at}`, 'worksheet', `worksheets/s${at}.xml`))}</Relationships>`,
    '_rels/.rels': `<Relationships>${relation('w', 'officeDocument', 'xl/workbook.xml')}</Relationships>`,
  };
}

export function zipParts(parts, level = 1) {
  const files = Object.entries(parts).map(([path, content]) => [path, Buffer.from(content)]);
  return Buffer.from(zipSync(Object.fromEntries(files), { level }));
}

export function workbook(sheets, options) {
  return zipParts(workbookParts(sheets, options));
}
