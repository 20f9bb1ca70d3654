import { quote } from '../../common/phrase.js';
import { parseSize } from '../../common/size.js';
import { type Retention, RULES } from '../../features/snapshots/retention.js';
import { type Flag, type Invocation, listFlag, UsageError } from '../command.js';

/** Which of the datasets below its own a task takes in. */
export const SELECTION_FLAGS: Readonly<Record<string, Flag>> = {
  exclude: {
    value: 'A,B',
    list: true,
    help: 'Datasets to leave out with all below them: names, patterns such as */cache, or user:property=value',
  },
  'no-children': { help: 'Leave out every dataset below' },
};

export function selectionOf(invocation: Invocation): { recursive?: boolean; exclude?: string[] } {
  const { recursive, 'no-children': noChildren } = invocation.flags;
  if (recursive && noChildren) throw new UsageError('--recursive and --no-children contradict each other');
  return {
    recursive: noChildren ? false : recursive ? true : undefined,
    exclude: listFlag(invocation, 'exclude'),
  };
}

/** `24`, or `hourly=24,daily=14`. */
export function parseRetention(text: string): Retention {
  const entries = text.split(',').map((part) => {
    const [, name = 'last', count] = /^(?:([a-z]+)=)?(\d{1,15})$/.exec(part.trim().toLowerCase()) ?? [];
    if (count !== undefined && RULES.some((rule) => rule === name)) return [name, Number(count)] as const;
    throw new UsageError(
      `--keep cannot use ${quote(part)}. It takes a count, or counts such as daily=14,monthly=6 for ${RULES.join(', ')}`,
    );
  });
  if (new Map(entries).size < entries.length) throw new UsageError('--keep names a rule twice');
  return Object.fromEntries(entries);
}

/** Bytes a second from `500K` or `1.5M`, and null from `none`. */
export function parseRate(text: string): number | null {
  if (text.toLowerCase() === 'none') return null;
  const bytes = parseSize(text.replace(/\/s$/i, ''));
  if (bytes === undefined)
    throw new UsageError('--limit takes bytes a second, such as 500K or 10 MiB, or none');
  return bytes;
}

export function parseSnapshot(name: string): { dataset: string; snapshot: string } {
  const [, dataset, snapshot] = /^([^@]+)@(.+)$/s.exec(name) ?? [];
  if (dataset !== undefined && snapshot !== undefined) return { dataset, snapshot };
  throw new UsageError(`${quote(name)} is not a snapshot's full name, such as tank/home@monday`);
}

/** A dataset's name may hold a colon but no `@`, so only `user@` marks a target as remote. */
export function parseTarget(text: string): { target: string; host?: string; user?: string } {
  if (/^[^@/]*:.*@/s.test(text)) throw new UsageError('A target holds no password: --password asks for it');
  const [, user, bracketed, plain, target] = /^([^@]+)@(?:\[([^\]]+)\]|([^:]+)):(.+)$/s.exec(text) ?? [];
  if (target !== undefined) return { user, host: bracketed ?? plain, target };
  if (!text.includes('@')) return { target: text };
  throw new UsageError(`${quote(text)} is neither a dataset nor user@host:dataset`);
}
