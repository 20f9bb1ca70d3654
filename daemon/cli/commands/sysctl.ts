import type { Sysctl } from '../../clients/library/api-types.js';
import { type Command, UsageError } from '../command.js';
import { connected, CONNECTION_FLAGS } from '../connection.js';
import type { Output } from '../output.js';

function print(out: Output, sysctls: readonly Sysctl[]): void {
  out.result(sysctls, () => {
    for (const { name, value } of sysctls)
      for (const line of `${name}: ${value}`.split('\n')) out.line(line.replaceAll('\t', ' '));
  });
}

export const command: Command = {
  summary: "Read and set a host's sysctls",
  flags: CONNECTION_FLAGS,
  bare: 'list',
  subcommands: {
    list: {
      summary: 'List the sysctls that can be set',
      run: connected(
        ({ out }) =>
          async (client) =>
            print(out, Object.values(await client.api('GET', '/api/sysctls/'))),
      ),
    },
    get: {
      summary: 'Show sysctls or whole branches, read-only ones too',
      args: '<name...>',
      run: connected(({ out }, ...names: string[]) => async (client) => {
        const found: Sysctl[] = [];
        for (const name of names)
          found.push(...Object.values(await client.api('GET', `/api/sysctls/${encodeURIComponent(name)}`)));
        print(out, found);
      }),
    },
    set: {
      summary: 'Set a sysctl until the next boot',
      details: 'Give the name and the value as two words, or as NAME=VALUE, which a negative value needs.',
      args: '<name> [value]',
      run: connected(({ out }, first: string, second?: string) => {
        const [name = '', ...rest] = first.split('=');
        if (rest.length > 0 === (second !== undefined))
          throw new UsageError('Give NAME VALUE, or NAME=VALUE');
        const value = second ?? rest.join('=');
        return async (client) => {
          const change = await client.api('PUT', `/api/sysctls/${encodeURIComponent(name)}`, { value });
          out.result(change, () =>
            out.line(`${name}: ${change.old_value} -> ${change.value}`.replaceAll('\t', ' ')),
          );
        };
      }),
    },
  },
};
