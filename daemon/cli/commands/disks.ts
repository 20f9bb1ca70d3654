import { type Command, UsageError } from '../command.js';
import { connected, CONNECTION_FLAGS } from '../connection.js';
import { printDisk, printDisks, printSchedules } from '../disks/print.js';

function kindOf(word: string): 'short' | 'long' {
  if (word === 'short' || word === 'long') return word;
  throw new UsageError('A self-test is short or long');
}

export const command: Command = {
  summary: 'Show the disks of a host and their health, and run self-tests',
  details: 'A disk is named by its serial number, id or device.',
  flags: CONNECTION_FLAGS,
  bare: 'list',
  subcommands: {
    list: {
      summary: 'List the disks, with those that are missing',
      run: connected(({ out }) => async (client) => {
        const disks = Object.values(await client.api('GET', '/api/disks/'));
        out.result(disks, () => printDisks(out, disks));
      }),
    },
    show: {
      summary: "Show a disk's health, counters and self-tests",
      args: '<disk>',
      flags: { refresh: { help: 'Read it now, unless it sleeps' } },
      run: connected(({ out, flags }, name: string) => async (client) => {
        const path = `/api/disks/${encodeURIComponent(name)}` as const;
        const disk = await (flags.refresh ? client.api('POST', `${path}/refresh`) : client.api('GET', path));
        out.result(disk, () => printDisk(out, disk));
      }),
    },
    test: {
      summary: 'Start a short or a long self-test',
      details: 'The kind is short, unless long is given. A sleeping disk gets its test once it is awake.',
      args: '<disk> [kind]',
      flags: { wake: { help: 'Wake the disk if it sleeps' } },
      run: connected(({ out, flags }, name: string, word: string = 'short') => {
        const body = { kind: kindOf(word), wake: flags.wake === true };
        return async (client) => {
          const disk = await client.api('POST', `/api/disks/${encodeURIComponent(name)}/self_test`, body);
          const isWaiting = disk.smart_state === 'asleep' && disk.queued_self_test !== null;
          out.result(disk, () =>
            out.line(
              isWaiting
                ? `${name} is asleep, and gets the test once it is awake`
                : `Started a ${word} self-test of ${name}`,
            ),
          );
        };
      }),
    },
    schedule: {
      summary: 'Show or set when every disk gets its short or long self-test',
      details: 'The kind is short or long. The frequency is such as weekly@06@02 or monthly@15@02, or none.',
      args: '[kind] [frequency]',
      choices: ['short', 'long'],
      run: connected(({ out }, word?: string, given?: string) => {
        const kind = word === undefined ? undefined : kindOf(word);
        return async (client) => {
          const frequency = given === 'none' ? 'manual' : given;
          if (kind && frequency !== undefined)
            await client.api('PATCH', `/api/self_test_schedules/${kind}`, { frequency });
          const schedules = Object.values(await client.api('GET', '/api/self_test_schedules/'));
          out.result(schedules, () => printSchedules(out, schedules));
        };
      }),
    },
    forget: {
      summary: 'Forget a missing disk, along with its alerts',
      args: '<disk>',
      run: connected(({ out }, name: string) => async (client) => {
        await client.api('POST', `/api/disks/${encodeURIComponent(name)}/forget`);
        out.result({ disk: name }, () => out.line(`Forgot the disk ${name}`));
      }),
    },
  },
};
