import { z } from 'zod';
import { LEVELS } from '../../../common/levels.js';
import { formatLocalTime } from '../../../common/local-time.js';
import { VERSION } from '../../../common/package.js';
import type { Backups } from '../../../platform/store/backup/backups.js';
import { flagParam } from '../fields.js';
import { download, type Route, route } from '../route.js';

export interface ServerControls {
  readonly backups: Backups;
  /** Every declared route, once all features have added theirs. */
  readonly routes: readonly Route[];
  /** This daemon's machine. */
  host(): Promise<{ id: number; name: string }>;
  restart(username: string): Promise<void>;
}

export function serverRoutes(server: ServerControls): Route[] {
  let document: { openapi: string } | undefined;
  return [
    route({
      method: 'GET',
      path: '/api/',
      level: 'audit',
      summary: 'Check access to the API',
      response: z.object({
        application: z.string(),
        version: z.string(),
        user: z.object({ access_level: z.enum(LEVELS), username: z.string() }),
      }),
      handle: ({ caller }) => ({
        application: 'Deckhand',
        version: VERSION,
        user: { access_level: caller.level, username: caller.username },
      }),
    }),
    route({
      method: 'GET',
      path: '/api/host',
      level: 'audit',
      summary: 'Tell which machine serves the request',
      response: z.object({ id: z.int(), name: z.string() }),
      handle: () => server.host(),
    }),
    route({
      method: 'GET',
      path: '/api/openapi.json',
      level: 'audit',
      summary: 'Get this document',
      response: z.looseObject({ openapi: z.string() }),
      handle: async () =>
        (document ??= (await import('../openapi.js')).openApiDocument(server.routes, VERSION)),
    }),
    route({
      method: 'POST',
      path: '/api/restart',
      level: 'admin',
      summary: 'Restart the daemon; jobs go on meanwhile',
      response: z.object({ restarting: z.literal(true) }),
      refusals: ['conflict'],
      handle: ({ caller }) => server.restart(caller.username).then(() => ({ restarting: true as const })),
    }),
    route({
      method: 'POST',
      path: '/api/backup',
      level: 'admin',
      summary: 'Download the database and the state directory, for `deckhand restore`',
      query: z.object({ skip_job_logs: flagParam }),
      produces: ['application/gzip'],
      async handle({ query, caller, locale }) {
        const time = formatLocalTime(new Date(), locale.timeZone).replace(' ', '-').replace(':', '');
        const stream = await server.backups.start(caller.username, { withJobLogs: !query.skip_job_logs });
        return download(`deckhand-backup-${time}.gz`, 'application/gzip', stream);
      },
    }),
  ];
}
