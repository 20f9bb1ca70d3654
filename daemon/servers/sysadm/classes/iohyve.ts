import { z } from 'zod';
import {
  GUEST_NAME,
  IOHYVE,
  ISO_NAME,
  ISO_URL,
  listGuests,
  listIsos,
  SETUP_NAME,
} from '../../../platform/host/iohyve.js';
import { findProgram } from '../../../platform/host/programs.js';
import type { Guests } from '../../../features/packages/guests.js';
import { askHost } from '../../../features/packages/host-failure.js';
import { type Action, action, type SysadmClass } from '../declare.js';
import { queuedReply } from './job-replies.js';

const isoName = z
  .string()
  .regex(ISO_NAME, 'expected the name of an image: up to 200 letters, digits and . _ : -');
const setupName = z.string().regex(SETUP_NAME, 'expected a name of up to 100 letters, digits and . _ : -');

function listing(read: () => Promise<object>): Action {
  return action({ level: 'audit', writes: false, input: z.object({}), run: () => askHost(read()) });
}

export function iohyveClass(guests: Guests): SysadmClass {
  const turning = (verb: 'start' | 'stop'): Action =>
    action({
      level: 'admin',
      writes: true,
      input: z.object({
        name: z
          .string()
          .regex(GUEST_NAME, 'expected the name of a guest: up to 100 letters, digits and . _ -'),
      }),
      async run({ name }, { caller }) {
        return { [verb]: { name, queueid: (await guests.turn(verb, name, caller.username)).processId } };
      },
    });

  return {
    path: 'sysadm/iohyve',
    available: () => findProgram(IOHYVE) !== undefined,
    actions: {
      issetup: listing(async () => ({ issetup: { setup: String(await guests.isSetUp()) } })),
      setup: action({
        level: 'admin',
        writes: true,
        input: z.object({ pool: setupName, nic: setupName }),
        audit: { summary: 'Set up iohyve' },
        async run({ pool, nic }) {
          await guests.setUp(pool, nic);
          return { setup: { pool, nic } };
        },
      }),
      listvms: listing(async () => ({ listvms: Object.fromEntries(await listGuests()) })),
      listisos: listing(async () => ({ listisos: await listIsos() })),
      fetchiso: action({
        level: 'admin',
        writes: true,
        input: z.object({
          url: z
            .string()
            .regex(ISO_URL, 'expected a plain http, https, ftp or file URL that ends in a file name'),
        }),
        run: async ({ url }, { caller }) => ({
          fetchiso: queuedReply(await guests.fetchIso(url, caller.username)),
        }),
      }),
      renameiso: action({
        level: 'admin',
        writes: true,
        input: z.object({ source: isoName, target: isoName }),
        audit: { summary: 'Rename an installation image', object: ({ source }) => source },
        async run({ source, target }) {
          await guests.renameIso(source, target);
          return { renameiso: { source, target } };
        },
      }),
      rmiso: action({
        level: 'admin',
        writes: true,
        input: z.object({ target: isoName }),
        audit: { summary: 'Remove an installation image', object: ({ target }) => target },
        async run({ target }) {
          await guests.removeIso(target);
          return { rmiso: { target } };
        },
      }),
      start: turning('start'),
      stop: turning('stop'),
    },
  };
}
