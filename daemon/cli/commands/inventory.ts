import type { DeckhandClient } from '../../clients/library/client.js';
import { formatBytes } from '../../common/human.js';
import { choiceFlag, type Command, type Invocation, UsageError } from '../command.js';
import { CONNECTION_FLAGS, withClient } from '../connection.js';
import { importFile } from '../inventory/import.js';
import { findPoint, printPoints, printStock } from '../inventory/points.js';
import { checkDestination, FORCE_FLAG, saveDownload, sendToStdout } from '../save.js';

type Work = (client: DeckhandClient) => Promise<number | void>;

function exportPoint(word: string, file: string, invocation: Invocation): Work {
  const { out } = invocation;
  const format =
    choiceFlag(invocation, 'format', ['csv', 'xlsx']) ?? (/\.xlsx$/i.test(file) ? 'xlsx' : 'csv');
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

function chooseWork(invocation: Invocation): Work {
  const { args, out } = invocation;
  const [action = 'list', point = '', file = '-'] = args;
  if (action === 'list' && args.length <= 1) return (client) => printPoints(client, out);
  if (action === 'show' && args.length === 2) return (client) => printStock(client, point, out);
  if (action === 'import' && args.length === 3)
    return (client) => importFile(client, point, file, invocation);
  if (action === 'export' && [2, 3].includes(args.length)) return exportPoint(point, file, invocation);
  throw new UsageError('inventory takes list, show <point>, import <point> <file> or export <point> [file]');
}

export const command: Command = {
  summary: 'Show, import and export spare-part stock',
  usage: [
    'inventory  List the points',
    'inventory show <point>  What one holds, by its name or id',
    'inventory import <point> <file>  Set quantities from CSV or XLSX; exits with 3 if rows were not matched',
    'inventory export <point> [file]  As CSV, or as XLSX if the name ends so',
  ],
  flags: {
    'dry-run': { help: 'Show what an import would change' },
    'create-missing': { help: 'Make the items, and the point, that do not exist yet' },
    duplicates: { value: 'sum', help: 'Add up an item that is on several rows' },
    sheet: { value: 'NAME', help: 'The sheet to read, where several hold quantities' },
    encoding: { value: 'NAME', help: 'Of a CSV file, such as windows-1251' },
    decimal: { value: 'MARK', help: 'The decimal mark in the file: point or comma' },
    format: { value: 'FORMAT', help: 'Of an export: csv or xlsx' },
    force: FORCE_FLAG,
    ...CONNECTION_FLAGS,
  },
  run: (invocation) => withClient(invocation, chooseWork(invocation)),
};
