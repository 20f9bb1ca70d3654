import { z } from 'zod';
import type { UpdateServices } from '../../../features/packages/update-services.js';
import { MAX_KEPT } from '../../../features/packages/update-settings.js';
import { type Action, action } from '../declare.js';

const OWN_REPOSITORIES = "repositories are chosen in the package manager's own configuration";

/** The original client sends every setting at each save, so those that cannot change are taken at their one value. */
function fixed(values: readonly string[], why: string): z.ZodType<string | undefined> {
  return z
    .string()
    .refine(
      (given) => values.some((value) => value.toLowerCase() === given.toLowerCase()),
      `nothing was saved, since ${why}`,
    )
    .optional();
}

const changes = z.object({
  maxbe: z
    .preprocess(
      (given) => (typeof given === 'string' && /^\d+$/.test(given) ? Number(given) : given),
      z.int().min(1).max(MAX_KEPT),
    )
    .optional(),
  auto_update: fixed(
    ['disabled'],
    'Deckhand installs no updates unasked. For a check and an alert, use deckhand updates settings',
  ),
  auto_update_reboot: fixed(['disabled'], 'Deckhand never reboots unasked'),
  package_set: fixed(['STABLE'], OWN_REPOSITORIES),
  package_url: fixed([''], OWN_REPOSITORIES),
  cdn_type: fixed(['Traditional', 'TRAD'], OWN_REPOSITORIES),
});

export function settingsActions({ settings, watch }: UpdateServices): Record<string, Action> {
  return {
    listsettings: action({
      level: 'audit',
      writes: false,
      input: z.object({}),
      run: () => ({
        listsettings: {
          maxbe: String(settings.choices.keep),
          auto_update: 'disabled',
          auto_update_reboot: 'disabled',
        },
      }),
    }),
    changesettings: action({
      level: 'admin',
      writes: true,
      input: changes,
      audit: {
        summary: 'Change the settings of updates',
        old: () => ({ maxbe: settings.choices.keep }),
        values: ({ maxbe }) => ({ maxbe }),
      },
      async run({ maxbe }) {
        if (maxbe === undefined) return { changesettings: { result: 'no changes' } };
        await watch.changeSettings({ keep: maxbe });
        return { changesettings: { result: 'success' } };
      },
    }),
  };
}
