import { formatBytes } from '../../common/human.js';
import { choiceFlag, type Command, type Invocation, UsageError } from '../command.js';
import { type ClientWork, connected, FLEET_FLAGS } from '../connection.js';
import { IMPORT_FLAGS, importFile } from '../inventory/import.js';
import { findPoint, printPoints, printStock } from '../inventory/points.js';
import { checkDestination, FORCE_FLAG, saveDownload, sendToStdout } from '../save.js';

const FORMATS = ['csv', 'xlsx'];

function exportPoint(invocation: Invocation, word: string, file = '-'): ClientWork {
  const { out } = invocation;
  const format = choiceFlag(invocation, 'format', FORMATS) ?? (/\.xlsx$/i.test(file) ? 'xlsx' : 'csv');
  checkDestination(file, invocation);
  if (file === '-' && format === 'xlsx' && process.stdout.isTTY)
    throw new UsageError('A workbook needs a file');
  return async (client) => {
    const { id, name } = await findPoint(client, word);
    const response = await client.request('GET', `/api/inventory/${id}/export?format=${format}`);
    if (file === '-') return sendToStdout(response);
    const bytes = await saveDownload(response, file);
    out.result({ file, bytes }, () => out.line(`Saved ${name} as ${file} (${formatBytes(bytes)})`));
  };
}

export const command: Command = {
  summary: 'Show, import and export spare-part stock',
  flags: FLEET_FLAGS,
  bare: 'list',
  subcommands: {
    list: {
      summary: 'List the points',
      run: connected(
        ({ out }) =>
          (client) =>
            printPoints(client, out),
      ),
    },
    show: {
      summary: 'Show what a point holds, by its name or id',
      args: '<point>',
      run: connected(
        ({ out }, point: string) =>
          (client) =>
            printStock(client, point, out),
      ),
    },
    import: {
      summary: 'Set quantities from a CSV or XLSX file',
      details:
        'The file - is standard input. A column is named by its header, by its letter as @C, or as none. Exits with 3 if rows were not matched.',
      args: '<point> <file>',
      flags: IMPORT_FLAGS,
      run: connected(
        (invocation, point: string, file: string) => (client) => importFile(client, point, file, invocation),
      ),
    },
    export: {
      summary: "Write a point's stock to a file, or to standard output",
      args: '<point> [file]',
      flags: {
        format: {
          value: 'FORMAT',
          choices: FORMATS,
          help: 'csv or xlsx; by default xlsx if the name ends so',
        },
        force: FORCE_FLAG,
      },
      run: connected(exportPoint),
    },
  },
};
