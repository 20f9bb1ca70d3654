import { type Command, UsageError } from '../command.js';
import { connected, CONNECTION_FLAGS } from '../connection.js';
import { printPool, printPoolList } from '../pools/print.js';

function act(action: 'scrub' | 'clear' | 'forget', describe: (pool: string) => string): Command['run'] {
  return connected(({ out }, pool: string) => async (client) => {
    await client.api('POST', `/api/pools/${encodeURIComponent(pool)}/${action}`);
    out.result({ pool }, () => out.line(describe(pool)));
  });
}

function changeDevice(change: 'online' | 'offline' | 'detach', done: string): Command['run'] {
  return connected(({ out }, pool: string, device: string) => async (client) => {
    await client.api('POST', `/api/pools/${encodeURIComponent(pool)}/${change}`, { device });
    out.result({ pool, device }, () => out.line(`${device} is ${done}`));
  });
}

export const command: Command = {
  summary: 'Show the ZFS pools of a host, scrub them and replace their disks',
  flags: CONNECTION_FLAGS,
  bare: 'list',
  subcommands: {
    list: {
      summary: 'List the pools, with those that are missing',
      run: connected(({ out }) => async (client) => {
        const list = await client.api('GET', '/api/pools/');
        out.result(list, () => printPoolList(out, list));
      }),
    },
    show: {
      summary: "Show a pool's devices, scans and quotas, and what ZFS advises",
      args: '<pool>',
      run: connected(({ out }, name: string) => async (client) => {
        const pool = await client.api('GET', `/api/pools/${encodeURIComponent(name)}`);
        out.result(pool, () => printPool(out, pool));
      }),
    },
    scrub: {
      summary: 'Start a scrub now, or resume the one that is paused',
      details: 'For a schedule, see deckhand snapshots scrub.',
      args: '<pool>',
      run: act('scrub', (pool) => `Started a scrub of ${pool}`),
    },
    clear: {
      summary: "Reset the error counts of a pool's devices",
      args: '<pool>',
      run: act('clear', (pool) => `Cleared the errors of ${pool}`),
    },
    online: {
      summary: 'Bring a device of a pool back online',
      args: '<pool> <device>',
      run: changeDevice('online', 'online'),
    },
    offline: {
      summary: 'Take a device offline, unless it has the last good copy',
      args: '<pool> <device>',
      run: changeDevice('offline', 'offline'),
    },
    detach: {
      summary: 'Detach a device from a mirror, unless it has the last good copy',
      details: 'Detaching the new disk of a replacement cancels it.',
      args: '<pool> <device>',
      run: changeDevice('detach', 'detached'),
    },
    forget: {
      summary: 'Forget a missing pool, along with its alerts',
      details: 'Its disks are not touched. If it is imported again, it is remembered again.',
      args: '<pool>',
      run: act('forget', (pool) => `Forgot the pool ${pool}`),
    },
    removable: {
      summary: 'Let a pool be absent without an alert, or with "no" require it again',
      args: '<pool> [answer]',
      run: connected(({ out }, name: string, answer: string = 'yes') => {
        if (answer !== 'yes' && answer !== 'no') throw new UsageError('After the pool comes yes or no');
        return async (client) => {
          const removable = answer === 'yes';
          const pool = await client.api('PATCH', `/api/pools/${encodeURIComponent(name)}`, { removable });
          out.result(pool, () => out.line(`Pool ${name} is ${removable ? '' : 'not '}removable`));
        };
      }),
    },
  },
};
