import { z } from 'zod';
import type { Preserver } from '../../../../features/replication/preserver.js';
import { MAIL_LEVELS } from '../../../../features/snapshots/settings.js';
import { action } from '../../declare.js';
import { type Actions, flag, given, numeric } from './arguments.js';

/** A local account such as `root` will do. Nothing here can be an option, a file, a pipe or a second header. */
const MAIL_ADDRESS = /^(\w[\w.+'=-]{0,63}(@[a-z\d.-]{1,253})?)?$/i;

export function settingActions({ settings }: Preserver): Actions {
  return {
    settings: action({
      level: 'audit',
      writes: false,
      input: z.object({}),
      run() {
        const { warnPercent, mailLevel, mailTo, recursive } = settings.values;
        return {
          diskwarn: `${warnPercent}%`,
          email: mailLevel,
          emailaddress: mailTo,
          recursive: recursive ? 'ON' : 'OFF',
        };
      },
    }),

    savesettings: action({
      level: 'admin',
      writes: true,
      input: z
        .object({
          duwarn: numeric(z.int().min(0).max(99)).optional(),
          email: z.string().regex(MAIL_ADDRESS, 'must be one mail address, or empty').optional(),
          emailopts: z.enum(MAIL_LEVELS).optional(),
          recursive: flag.optional(),
        })
        .refine(
          (input) => Object.keys(given(input)).length > 0,
          'needs duwarn, email, emailopts or recursive',
        ),
      audit: {
        summary: 'Change the Life Preserver settings',
        old() {
          const { warnPercent: duwarn, mailTo: email, mailLevel: emailopts, recursive } = settings.values;
          return { duwarn, email, emailopts, recursive };
        },
      },
      async run(input) {
        const { duwarn, email, emailopts, recursive } = input;
        await settings.save({ warnPercent: duwarn, mailTo: email, mailLevel: emailopts, recursive });
        return Object.fromEntries(Object.entries(given(input)).map(([name, value]) => [name, String(value)]));
      },
    }),
  };
}
