import { z } from 'zod';
import type { Uplinks } from './uplinks.js';
import { type SysadmClass, action } from '../sysadm/declare.js';

const word = z.string().max(512);

/** Deckhand's own class, behind `deckhand uplink`. */
export function uplinkClass(uplinks: Uplinks): SysadmClass {
  return {
    path: 'sysadm/uplink',
    actions: {
      list: action({
        level: 'audit',
        writes: false,
        input: z.object({}),
        run: () => ({
          uplinks: uplinks.list().map((uplink) => ({ ...uplink, since: uplink.since.toISOString() })),
        }),
      }),
      key: action({
        level: 'audit',
        writes: false,
        input: z.object({}),
        async run() {
          const { bridgeKey, pin } = await uplinks.publicIdentity();
          return { bridge_key: bridgeKey, pin };
        },
      }),
      add: action({
        level: 'admin',
        writes: true,
        input: z.strictObject({ name: word, url: word, pin: word.optional() }),
        run: async ({ name, url, pin }) => ({ added: await uplinks.add(name, url, pin) }),
      }),
      remove: action({
        level: 'admin',
        writes: true,
        input: z.object({ name: word }),
        async run({ name }) {
          await uplinks.remove(name);
          return { removed: name };
        },
      }),
    },
  };
}
