import { z } from 'zod';
import type { BootEnvironments } from '../../../features/packages/boot-environments.js';
import type { BootEnvironment } from '../../../platform/host/bectl.js';
import { flagParam, timestamp } from '../fields.js';
import { type Route, route } from '../route.js';

const REFUSALS = ['notFound', 'conflict', 'failedDependency'] as const;

const name = z.string().min(1).max(255);

const environmentSchema = z
  .object({
    name: z.string(),
    running: z.boolean(),
    active: z.boolean().describe('The host boots from it, unless another is `active_once`'),
    active_once: z.boolean().describe('The next boot alone is from it'),
    mountpoint: z.string().nullable(),
    space: z.string().describe('As bectl rounds it, such as 1.52G'),
    created_at: timestamp.nullable(),
  })
  .meta({ id: 'BootEnvironment' });

type View = z.infer<typeof environmentSchema>;

function view({ name, flags, mountpoint, space, created }: BootEnvironment): View {
  return {
    name,
    running: flags.includes('N'),
    active: flags.includes('R'),
    active_once: flags.includes('T'),
    mountpoint,
    space,
    created_at: created === '' ? null : Date.parse(created.replace(' ', 'T')) / 1000,
  };
}

export function bootEnvironmentRoutes(environments: BootEnvironments): Route[] {
  const changing = { level: 'admin', response: environmentSchema, refusals: REFUSALS } as const;
  const after = async (change: Promise<unknown>, changed: string): Promise<View> => {
    await change;
    return view(await environments.get(changed));
  };
  return [
    route({
      method: 'GET',
      path: '/api/boot_environments/',
      level: 'audit',
      summary: 'List the boot environments, the newest first',
      response: z.object({ supported: z.boolean(), boot_environments: z.array(environmentSchema) }),
      refusals: ['failedDependency'],
      async handle() {
        const supported = environments.isSupported || (await environments.probe());
        const all = supported ? await environments.list() : [];
        all.sort((a, b) => b.created.localeCompare(a.created) || b.name.localeCompare(a.name));
        return { supported, boot_environments: all.map(view) };
      },
    }),
    route({
      ...changing,
      method: 'POST',
      path: '/api/boot_environments/',
      summary: 'Create a boot environment',
      body: z.strictObject({
        name,
        source: name.optional().describe('What to copy, if not the one that runs'),
      }),
      status: 201,
      audit: { show: ['source'], object: ({ body }) => body.name },
      handle: ({ body }) => after(environments.create(body.name, body.source), body.name),
    }),
    route({
      method: 'GET',
      path: '/api/boot_environments/{name}',
      level: 'audit',
      summary: 'One boot environment',
      response: environmentSchema,
      refusals: ['failedDependency'],
      handle: async ({ params }) => view(await environments.get(params.name)),
    }),
    route({
      ...changing,
      method: 'POST',
      path: '/api/boot_environments/{name}/rename',
      summary: 'Rename a boot environment',
      body: z.strictObject({ name }),
      handle: ({ params, body }) => after(environments.rename(params.name, body.name), body.name),
    }),
    route({
      ...changing,
      method: 'POST',
      path: '/api/boot_environments/{name}/activate',
      summary: 'Activate a boot environment',
      body: z
        .strictObject({ once: z.boolean().default(false).describe('For the next boot alone') })
        .prefault({}),
      handle: ({ params, body }) => after(environments.activate(params.name, body.once), params.name),
    }),
    route({
      ...changing,
      method: 'POST',
      path: '/api/boot_environments/{name}/mount',
      summary: 'Mount a boot environment',
      body: z
        .strictObject({
          mountpoint: z.string().max(1000).optional().describe('An empty folder, if not a new one in /tmp'),
        })
        .prefault({}),
      audit: { show: ['mountpoint'] },
      handle: ({ params, body }) => after(environments.mount(params.name, body.mountpoint), params.name),
    }),
    route({
      ...changing,
      method: 'POST',
      path: '/api/boot_environments/{name}/unmount',
      summary: 'Unmount a boot environment',
      body: z
        .strictObject({ force: z.boolean().default(false).describe('Also while files are open') })
        .prefault({}),
      handle: ({ params, body }) => after(environments.unmount(params.name, body.force), params.name),
    }),
    route({
      method: 'DELETE',
      path: '/api/boot_environments/{name}',
      level: 'admin',
      summary: 'Destroy a boot environment',
      query: z.object({ force: flagParam }),
      refusals: REFUSALS,
      handle: ({ params, query }) => environments.destroy(params.name, query.force),
    }),
  ];
}
