import { errorMessage } from '../../common/errors.js';
import type { Service } from '../../clients/library/api-types.js';
import { type Command, countFlag, type Flags } from '../command.js';
import { connected, CONNECTION_FLAGS } from '../connection.js';
import { type Cell, paint } from '../output.js';

const FORCE: Flags = { force: { help: "Also if it is Deckhand's own service, sshd or the network" } };

function pathOf(name: string): `/api/services/${string}` {
  return `/api/services/${encodeURIComponent(name)}`;
}

function stateOf({ state }: Service): Cell {
  if (state === 'failed') return paint('red', state);
  if (state === 'unknown') return paint('yellow', state);
  return state === 'running' ? paint('green', state) : state.replace('_', '-');
}

function changing(
  verb: 'start' | 'stop' | 'restart' | 'enable' | 'disable',
  summary: string,
  flags?: Flags,
): Command {
  return {
    summary,
    args: '<service...>',
    flags,
    run: connected(({ out, flags: given }, ...names: string[]) => async (client) => {
      // A mistyped name must not leave the others half done.
      for (const name of names.length > 1 ? names : []) await client.api('GET', pathOf(name));
      const changed: Service[] = [];
      const failed: { service: string; error: string }[] = [];
      for (const name of names) {
        try {
          changed.push(await client.api('POST', `${pathOf(name)}/${verb}?force=${given.force === true}`));
        } catch (error) {
          failed.push({ service: name, error: errorMessage(error) });
        }
      }
      out.result({ changed, failed }, () => {
        const isSetting = verb === 'enable' || verb === 'disable';
        for (const each of changed)
          out.line(`${each.name} is${isSetting ? ` ${each.startup}, and` : ''}`, stateOf(each));
        for (const { service, error } of failed)
          for (const line of `deckhand: ${service}: ${error}`.trimEnd().split('\n')) out.note(line);
      });
      return failed.length > 0 ? 1 : 0;
    }),
  };
}

export const command: Command = {
  summary: "List, start, stop, enable and disable a host's services, and read their logs",
  flags: CONNECTION_FLAGS,
  bare: 'list',
  subcommands: {
    list: {
      summary: 'List the services',
      flags: {
        failed: { help: 'Only those that have failed, or whose state is unknown' },
        enabled: { help: 'Only those that start at boot' },
      },
      run: connected(({ out, flags }) => async (client) => {
        const services = Object.values(await client.api('GET', '/api/services/'))
          .filter(({ state }) => !flags.failed || state === 'failed' || state === 'unknown')
          .filter(({ startup }) => !flags.enabled || startup === 'enabled');
        out.result(services, () => {
          const rows = services.map((each) => [each.name, stateOf(each), each.startup, each.description]);
          if (rows.length === 0) out.line(flags.failed ? 'No service has failed' : 'No service is enabled');
          else out.table(['NAME', 'STATE', 'AT BOOT', 'DESCRIPTION'], rows);
        });
      }),
    },
    show: {
      summary: 'Show one service',
      args: '<service>',
      run: connected(({ out }, name: string) => async (client) => {
        const service = await client.api('GET', pathOf(name));
        const rows: [string, Cell][] = [
          ['Name', service.name],
          ['Description', service.description],
          ['State', stateOf(service)],
          ['Status', service.detail],
          ['At boot', service.startup],
          ['Variable', service.variable],
          ['File', service.path],
          ['Process', service.pids.join(' ')],
        ];
        out.result(service, () =>
          out.table(
            [],
            rows.filter(([, value]) => value !== ''),
          ),
        );
      }),
    },
    log: {
      summary: "Show the end of a service's log",
      args: '<service>',
      flags: { lines: { short: 'n', value: 'N', help: 'So many lines of each file, 100 unless given' } },
      run: connected((invocation, name: string) => {
        const { out } = invocation;
        const count = countFlag(invocation, 'lines') ?? 100;
        return async (client) => {
          const { logs } = await client.api('GET', `${pathOf(name)}/log?lines=${count}`);
          out.result(logs, () => {
            if (logs.every(({ lines }) => lines.length === 0)) out.note(`No log lines of ${name} were found`);
            for (const { source, lines } of logs) {
              if (logs.length > 1) out.line(paint('dim', `==> ${source} <==`));
              for (const line of lines) out.line(line.replaceAll('\t', '  '));
            }
          });
        };
      }),
    },
    start: changing('start', 'Start services, whether or not they are enabled'),
    stop: changing('stop', 'Stop services until they are started, or the host boots', FORCE),
    restart: changing('restart', 'Restart services', { force: { help: 'Also if it is the network' } }),
    enable: changing('enable', 'Have services start at boot. It does not start them now'),
    disable: changing('disable', 'Keep services from starting at boot. It does not stop them now', FORCE),
  },
};
