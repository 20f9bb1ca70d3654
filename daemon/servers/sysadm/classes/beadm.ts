import { z } from 'zod';
import type { BootEnvironments } from '../../../features/packages/boot-environments.js';
import { type Action, action, type SysadmClass } from '../declare.js';

const name = z.string().min(1).max(255);
/** Clients send an empty text for "not given". */
const optional = (text: z.ZodString): z.ZodType<string | undefined> =>
  z.preprocess((given) => (given === '' ? undefined : given), text.optional());

const SHOWN = ['newbe', 'clonefrom', 'source', 'target', 'be', 'mountpoint'];

export function beadmClass(environments: BootEnvironments): SysadmClass {
  /** The reply repeats the arguments, with whatever `run` adds. */
  function change<Input extends object>(
    [actionName, summary]: readonly [string, string],
    input: z.ZodType<Input>,
    run: (input: Input) => Promise<object | void>,
  ): [string, Action] {
    const answer = async (args: Input): Promise<object> => ({
      [actionName]: { ...args, ...(await run(args)) },
    });
    return [
      actionName,
      action({ level: 'admin', writes: true, input, audit: { summary, show: SHOWN }, run: answer }),
    ];
  }

  const listbes = action({
    level: 'audit',
    writes: false,
    input: z.object({}),
    async run() {
      const rows = (await environments.list()).map(({ name, flags, mountpoint, space, created }) => [
        name,
        { active: flags, mount: mountpoint ?? '-', space, date: created, nick: name },
      ]);
      return { listbes: Object.fromEntries(rows) as object };
    },
  });
  const changes = [
    change(
      ['createbe', 'Create a boot environment'],
      z.object({ newbe: name, clonefrom: optional(name) }),
      ({ newbe, clonefrom }) => environments.create(newbe, clonefrom),
    ),
    change(
      ['renamebe', 'Rename a boot environment'],
      z.object({ source: name, target: name }),
      ({ source, target }) => environments.rename(source, target),
    ),
    change(['activatebe', 'Activate a boot environment'], z.object({ target: name }), ({ target }) =>
      environments.activate(target),
    ),
    change(['destroybe', 'Destroy a boot environment'], z.object({ target: name }), ({ target }) =>
      environments.destroy(target, true),
    ),
    change(
      ['mountbe', 'Mount a boot environment'],
      z.object({ be: name, mountpoint: optional(z.string().max(1000)) }),
      async ({ be, mountpoint }) => ({ mountpoint: await environments.mount(be, mountpoint) }),
    ),
    change(['umountbe', 'Unmount a boot environment'], z.object({ be: name }), ({ be }) =>
      environments.unmount(be, true),
    ),
  ];
  return {
    path: 'sysadm/beadm',
    available: () => environments.isSupported,
    actions: { listbes, ...Object.fromEntries(changes) },
  };
}
