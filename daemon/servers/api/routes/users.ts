import { z } from 'zod';
import { API_KEY_MODEL, USER_MODEL } from '../../../features/auth/api-keys.js';
import { LEVELS } from '../../../common/levels.js';
import type { KeyUsage } from '../../../features/auth/key-usage.js';
import type { UserKeys } from '../../../features/auth/user-keys.js';
import { USERNAME, type Users } from '../../../features/auth/users.js';
import { phrase } from '../../../common/phrase.js';
import { expecting, idMapOf, label, timestamp, toIdMap } from '../fields.js';
import { missing, modelRoutes } from '../model-routes.js';
import { type Route, route } from '../route.js';

export function userRoutes(users: Users, keys: UserKeys, usage: KeyUsage): Route[] {
  const apiKey = z.object({
    id: z.int(),
    user_id: z.int(),
    name: z.string(),
    created_at: timestamp,
    expires_at: timestamp.nullable(),
    last_used_at: timestamp.nullable().describe('By a request, or by a socket or token opened with it'),
  });
  return [
    ...modelRoutes({
      path: '/api/users/',
      host: 'fleet',
      type: USER_MODEL.type,
      schema: z.object({ id: z.int(), username: z.string(), access_level: z.enum(LEVELS) }),
      fields: z.object({
        username: label(100).refine(
          (name) => USERNAME.test(name),
          expecting(phrase`one line of visible text`),
        ),
        access_level: z.enum(LEVELS).default('audit'),
      }),
      readLevel: USER_MODEL.level,
      writeLevel: 'admin',
      list: () => users.list(),
      get: (id) => users.get(id),
      create: (fields) => users.create(fields),
      update: (id, patch) => users.update(id, patch),
      remove: (id) => users.remove(id),
    }),
    route({
      method: 'GET',
      path: '/api/users/{id:int}/keys',
      host: 'fleet',
      level: API_KEY_MODEL.level,
      summary: "List a user's API keys by id, without the keys themselves",
      response: idMapOf(apiKey.meta({ title: API_KEY_MODEL.type })),
      async handle({ params }) {
        if ((await users.get(params.id)) === undefined) throw missing(USER_MODEL.type, params.id);
        await usage.save();
        return toIdMap(await keys.list(params.id));
      },
    }),
    route({
      method: 'POST',
      path: '/api/users/{id:int}/keys',
      host: 'fleet',
      level: 'admin',
      summary: 'Make an API key, which is shown this once',
      body: z
        .object({ name: z.string().max(200).optional(), expires_at: timestamp.nullable().optional() })
        .optional(),
      status: 201,
      response: z.object({ id: z.int(), key: z.string() }),
      refusals: ['conflict'],
      audit: { values: ({ body }, answer) => ({ key_id: answer?.id, ...body }) },
      async handle({ params, body }) {
        const created = await keys.create(params.id, body?.name ?? '', body?.expires_at);
        if (created === undefined) throw missing(USER_MODEL.type, params.id);
        return created;
      },
    }),
    route({
      method: 'DELETE',
      path: '/api/users/{id:int}/keys/{key_id:int}',
      host: 'fleet',
      level: 'admin',
      summary: 'Revoke an API key, and end its sockets and session tokens',
      audit: {
        old: async ({ params }) => (await keys.list(params.id)).find(({ id }) => id === params.key_id),
      },
      async handle({ params }) {
        if (!(await keys.revoke(params.key_id, params.id))) throw missing(API_KEY_MODEL.type, params.key_id);
      },
    }),
  ];
}
