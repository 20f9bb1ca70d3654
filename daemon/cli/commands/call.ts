import { text } from 'node:stream/consumers';
import { readText } from '../../clients/library/transport.js';
import { type Command, UsageError } from '../command.js';
import { CONNECTION_FLAGS, withClient } from '../connection.js';
import { outputWriter } from '../jobs.js';
import type { Output } from '../output.js';

const METHODS = ['GET', 'PUT', 'POST', 'PATCH', 'DELETE'];

/** The text is never repeated in the message, since it may hold a password. */
function parseJson(json: string, what: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    throw new UsageError(`${what} is not valid JSON`);
  }
}

function parseField(word: string, index: number): [string, unknown] {
  const [, name, isJson, value = ''] = /^([^=]+?)(:)?=(.*)$/s.exec(word) ?? [];
  if (name !== undefined) return [name, isJson ? parseJson(value, `The value of ${name}`) : value];
  if (index === 0) return ['action', word];
  throw new UsageError(`Argument ${index + 1} must be name=text or name:=json`);
}

async function readArguments(words: readonly string[]): Promise<unknown> {
  const [first] = words;
  if (first === undefined) return undefined;
  if (words.length === 1 && first === '-') return parseJson(await text(process.stdin), 'Standard input');
  if (words.length === 1 && /^\s*[{[]/.test(first)) return parseJson(first, 'The argument');
  const fields = words.map(parseField);
  const twice = fields.find(([name], index) => fields.findIndex(([other]) => other === name) < index)?.[0];
  if (twice !== undefined)
    throw new UsageError(`${twice} is given twice. A list is written ${twice}:='["a","b"]'`);
  return Object.fromEntries(fields);
}

function print(out: Output, reply: unknown): void {
  out.result(reply, () => {
    for (const line of JSON.stringify(reply, undefined, 2).split('\n')) out.line(line);
  });
}

export const command: Command = {
  summary: 'Make any SysAdm call or /api request, and print the answer',
  details:
    'The target is a class and its action, such as sysadm/zfs list_pools, or a path such as /api/alerts/, ' +
    'after its method unless that is GET. An argument is name=text or name:=json. ' +
    'One JSON value gives them all, and so does - with that value on standard input.',
  args: '<target> [argument...]',
  flags: CONNECTION_FLAGS,
  async run(invocation) {
    const { args, out } = invocation;
    const method = METHODS.find((known) => known === args[0]?.toUpperCase());
    const [target = '', ...words] = method === undefined ? args : args.slice(1);
    const isApi = /^\/?api\/|^\/(api|healthz|metrics)$/.test(target);
    if (!isApi && !/^\w+\/\w+$/.test(target))
      throw new UsageError('call needs a class such as sysadm/zfs, or a path such as /api/alerts/');
    if (invocation.flags.host !== undefined && /^\/(healthz|metrics)$/.test(target))
      throw new UsageError(`Only its own daemon answers ${target}, so give --url in place of --host`);
    const value = await readArguments(words);
    if (isApi && value !== undefined && (method ?? 'GET') === 'GET')
      throw new UsageError('A GET has no arguments: name a method, or put a ?query in the path');

    await withClient(invocation, async (client) => {
      if (!isApi) return print(out, await client.call(target, value));
      const { pathname, search } = new URL(target, 'https://deckhand/');
      const body = { headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(value) };
      const response = await client.request(
        method ?? 'GET',
        pathname + search,
        value === undefined ? {} : body,
      );
      if (response.status === 204) return out.result(null, () => undefined);
      if (response.header('content-type')?.includes('json'))
        return print(out, JSON.parse(await readText(response)));
      const write = outputWriter(out);
      for await (const chunk of response.body) await write(chunk);
    });
  },
};
