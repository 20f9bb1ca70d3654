import { Refusal } from '../../common/errors.js';
import { quote } from '../../common/phrase.js';
import { ProgramFailed, runProgram } from './run.js';
import { isPoolName } from './zpool/command.js';

/** Each value as `zfs list` shows it. */
export interface DatasetUsage {
  readonly name: string;
  readonly used: string;
  readonly avail: string;
  readonly refer: string;
  readonly mountpoint: string;
}

const COLUMNS = 'name,used,avail,refer,mountpoint';

/** The file systems and volumes of a pool, or those at and under one dataset. */
export async function listDatasetUsage(root: string): Promise<DatasetUsage[]> {
  const [pool, ...children] = root.split('/');
  if (!isPoolName(pool) || !children.every((child) => /^[\w.: -]+$/.test(child))) {
    throw new Refusal('invalid', `${quote(root)} is not the name of a pool or dataset`);
  }
  try {
    const { stdout } = await runProgram('zfs', [
      'list',
      '-Hr',
      '-t',
      'filesystem,volume',
      '-o',
      COLUMNS,
      root,
    ]);
    return stdout
      .split('\n')
      .filter((line) => line !== '')
      .map(parseRow);
  } catch (error) {
    if (!(error instanceof ProgramFailed && error.result.stderr.includes('does not exist'))) throw error;
    throw new Refusal('notFound', `No pool or dataset is called ${quote(root)}`, { cause: error });
  }
}

function parseRow(line: string): DatasetUsage {
  const [name = '', used = '-', avail = '-', refer = '-', ...mountpoint] = line.split('\t');
  return { name, used, avail, refer, mountpoint: mountpoint.join('\t') };
}
