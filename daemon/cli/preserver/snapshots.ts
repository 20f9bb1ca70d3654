import type { DeckhandClient } from '../../clients/library/client.js';
import { DeckhandError } from '../../clients/library/errors.js';
import type { BodyOf } from '../../clients/library/operations.js';
import { formatAge, formatBytes } from '../../common/human.js';
import { countFlag, type Invocation, textFlag } from '../command.js';
import { parseSnapshot } from './arguments.js';
import type { ClientWork } from '../connection.js';

const PATH = '/api/snapshots/';

function queryOf(fields: Record<string, string>, { flags }: Invocation): string {
  return new URLSearchParams({ ...fields, recursive: String(flags.recursive === true) }).toString();
}

export function listSnapshots(invocation: Invocation, dataset: string): ClientWork {
  const { out } = invocation;
  const [limit, before] = [countFlag(invocation, 'limit'), textFlag(invocation, 'before')];
  const page = {
    ...(limit !== undefined && { limit: String(limit) }),
    ...(before !== undefined && { before }),
  };
  return async (client) => {
    const path = `${PATH}?${queryOf({ dataset, ...page }, invocation)}` as const;
    const { snapshots, older } = await client.api('GET', path);
    const rows = snapshots.map((each) => [
      each.name,
      formatAge(each.created),
      formatBytes(each.used_bytes),
      each.schedule_id ?? '-',
      each.held ? 'yes' : '-',
      each.comment,
    ]);
    out.result(snapshots, () => {
      if (rows.length === 0) out.note(`${dataset} has no ${before === undefined ? '' : 'older '}snapshots`);
      else out.table(['SNAPSHOT', 'TAKEN', 'USED', 'SCHEDULE', 'HELD', 'COMMENT'], rows);
    });
    if (older > 0) out.note(`Older snapshots: ${older}. To list them, add --before '${snapshots[0]?.name}'`);
  };
}

export function takeSnapshot(invocation: Invocation, name: string): ClientWork {
  const { out, flags } = invocation;
  const named = name.includes('@') ? parseSnapshot(name) : { dataset: name };
  const request: BodyOf<'POST', typeof PATH> = {
    ...named,
    comment: textFlag(invocation, 'comment'),
    recursive: flags.recursive === true,
  };
  return async (client) => {
    const taken = await client.api('POST', PATH, request);
    out.result(taken, () => out.line(taken.name));
  };
}

export function removeSnapshot(invocation: Invocation, name: string): ClientWork {
  const { out } = invocation;
  const query = queryOf(parseSnapshot(name), invocation);
  return async (client) => {
    await client.api('DELETE', `${PATH}?${query}`);
    out.result({ destroyed: [name] }, () => out.line(`Destroyed ${name}`));
  };
}

async function revert(
  client: DeckhandClient,
  request: BodyOf<'POST', '/api/snapshots/revert'>,
): Promise<{ readonly destroyed: readonly string[] }> {
  try {
    return await client.api('POST', `${PATH}revert`, request);
  } catch (error) {
    if (!(error instanceof DeckhandError && Array.isArray(error.reply.snapshots))) throw error;
    throw new Error(`${error.message} (--force)`, { cause: error });
  }
}

export function revertToSnapshot({ out, flags }: Invocation, name: string): ClientWork {
  const named = parseSnapshot(name);
  return async (client) => {
    const reply = await revert(client, { ...named, force: flags.force === true });
    out.result(reply, () => {
      for (const destroyed of reply.destroyed) out.line(`Destroyed ${destroyed}`);
      out.line(`Reverted ${named.dataset} to ${name}`);
    });
  };
}
