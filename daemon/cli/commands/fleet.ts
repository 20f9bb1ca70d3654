import { setTimeout as delay } from 'node:timers/promises';
import type { JoinPlan, JoinStatus } from '../../clients/library/api-types.js';
import { hasStatus } from '../../clients/library/errors.js';
import { mayHoldPassword } from '../../common/url-login.js';
import { CLASH_KINDS, type ClashKind } from '../../features/fleet-join/types.js';
import { isStateDirInUse } from '../../platform/process/state-dir.js';
import { type Command, type Invocation, listFlag, UsageError } from '../command.js';
import { withLocalClient } from '../connection.js';
import { type Output, paint } from '../output.js';
import { readPassword } from '../preserver/password.js';

const POLL_MS = 250;
const GONE_SECONDS = 60;

function mergeFlag(invocation: Invocation): ClashKind[] {
  return (listFlag(invocation, 'merge') ?? []).map((word) => {
    const kind = CLASH_KINDS.find((known) => known === word.toLowerCase());
    if (kind === undefined) throw new UsageError(`--merge takes ${CLASH_KINDS.join(', ')}`);
    return kind;
  });
}

function printPlan(out: Output, { hosts, tables, clashes, clash_count: count, notes }: JoinPlan): void {
  out.line(hosts === 0 ? 'This host is the first of the fleet.' : `Hosts in the fleet: ${hosts}`);
  const rows = tables.filter(({ rows: size }) => size > 0);
  out.table(
    ['TABLE', 'ROWS', ''],
    rows.map(({ table, rows: size, left_because: why }) => [
      table,
      size,
      why === null ? 'moves' : `stays: ${why}`,
    ]),
  );
  for (const note of notes) out.line(`${note}.`);
  for (const { kind, text, state } of clashes) {
    const answers = {
      merged: "The fleet's stays.",
      open: `Change one, or keep the fleet's with --merge ${kind}.`,
      unclear: 'Rename or delete one.',
    };
    out.line(paint(state === 'merged' ? 'yellow' : 'red', `${text}.`), answers[state]);
  }
  if (count > clashes.length) out.line(`And ${count - clashes.length} more clashes.`);
}

function readStatus(invocation: Invocation): Promise<JoinStatus> {
  return withLocalClient(invocation, (client) => client.api('GET', '/api/fleet/join'));
}

/** The daemon answers nobody while it joins, and may come back on another port. */
async function awaitOutcome(invocation: Invocation, { id }: JoinStatus): Promise<JoinStatus> {
  const { STATE_DIR: stateDir } = invocation.loadSettings().settings;
  for (
    let seenAt = performance.now();
    performance.now() - seenAt < GONE_SECONDS * 1000;
    await delay(POLL_MS)
  ) {
    const status = await readStatus(invocation).catch((error: unknown) => {
      if (hasStatus(error, 401) || hasStatus(error, 403)) throw error;
    });
    if (status?.id === id && status.state !== 'joining') return status;
    // It is back, and still cannot tell.
    if (status?.error)
      throw new Error(
        `The join has not ended, and \`deckhand fleet status\` tells when it has: ${status.error}`,
      );
    if (await isStateDirInUse(stateDir)) seenAt = performance.now();
  }
  throw new Error('The daemon has not come back. Start it, and `deckhand fleet status` tells the outcome');
}

function printStatus(out: Output, status: JoinStatus): number {
  const { state, database, error } = status;
  const texts = {
    none: 'This host has not been asked to join a fleet.',
    joining: `This host is joining the fleet at ${database}${error === null ? '.' : `, and is held up: ${error}`}`,
    joined: `This host has joined the fleet at ${database}.`,
    failed: `The join failed, and this host is as it was: ${error}`,
  };
  out.result(status, () => out.line(texts[state]));
  return state === 'failed' ? 1 : 0;
}

async function join(invocation: Invocation, url: string): Promise<number> {
  const { out, flags } = invocation;
  const merge = mergeFlag(invocation);
  if (mayHoldPassword(url)) out.note('A password in the URL shows in ps and in the history; use --password');
  const password = flags.password ? await readPassword('Password of the database: ') : undefined;
  const body = { url, password, merge };
  const plan = await withLocalClient(invocation, (client) =>
    client.api('POST', '/api/fleet/join/dry_run', body),
  );
  if (flags['dry-run'] || !plan.can_join) {
    out.result(plan, () => {
      printPlan(out, plan);
      out.line('Nothing was changed.');
    });
    return plan.can_join ? 0 : 1;
  }
  if (!out.isJson) printPlan(out, plan);
  const asked = await withLocalClient(invocation, (client) => client.api('POST', '/api/fleet/join', body));
  out.note('The daemon restarts to join. Jobs go on meanwhile.');
  return printStatus(out, await awaitOutcome(invocation, asked));
}

export const command: Command = {
  summary: 'Take this host into a fleet',
  subcommands: {
    join: {
      summary: "Move this host's schedules, tasks and history to a fleet's database, and go on there",
      details:
        'The daemon must be running, and restarts by itself. If the join fails, the host stays as it was. ' +
        'The first host of a fleet joins an empty database.',
      args: '<url>',
      flags: {
        password: { help: "Ask for the database's password, or read it from standard input" },
        merge: {
          value: 'KINDS',
          list: true,
          choices: CLASH_KINDS,
          help: `Where these clash, keep the fleet's: ${CLASH_KINDS.join(', ')}`,
        },
        'dry-run': { help: 'Tell what would move and what clashes, and change nothing' },
      },
      run: join,
    },
    status: {
      summary: 'Tell the outcome of the latest join',
      run: async (invocation) => printStatus(invocation.out, await readStatus(invocation)),
    },
  },
};
