import { z } from 'zod';
import { SEVERITIES } from '../../../features/alerts/types.js';
import { holdsLevel } from '../../../common/levels.js';
import {
  type Channel,
  CHANNEL_MODEL,
  type Channels,
  withoutUrl,
} from '../../../features/alerts/notifications/channels.js';
import { CHANNEL_KINDS } from '../../../features/alerts/notifications/destination.js';
import { label } from '../fields.js';
import { missing, modelRoutes } from '../model-routes.js';
import { type RequestContext, type Route, route } from '../route.js';

const minSeverity = z
  .enum(SEVERITIES)
  .nullable()
  .describe('The least severe built-in alert that it gets; null for none');

const remindSeconds = z
  .int()
  .min(60)
  .max(366 * 86_400)
  .nullable()
  .describe('How often it is reminded of an open PROBLEM; null for never');

function shownTo({ caller }: RequestContext, channel: Channel): Omit<Channel, 'url'> {
  return holdsLevel(caller.level, 'admin') ? channel : withoutUrl(channel);
}

export function notifyChannelRoutes(channels: Channels): Route[] {
  const find = async (id: number): Promise<Channel> => {
    const channel = await channels.get(id);
    if (!channel) throw missing(CHANNEL_MODEL.type, id);
    return channel;
  };

  return [
    ...modelRoutes({
      path: '/api/options/notify_channels/',
      host: 'fleet',
      type: CHANNEL_MODEL.type,
      schema: z.object({
        id: z.int(),
        name: z.string(),
        kind: z.enum(CHANNEL_KINDS),
        min_severity: minSeverity,
        remind_seconds: remindSeconds,
        url: z.string().optional().describe('Shown only to admins, and never on the event bus'),
      }),
      fields: z.object({
        name: label(),
        url: label(4096),
        min_severity: minSeverity.default('WARNING'),
        remind_seconds: remindSeconds.default(86_400),
      }),
      readLevel: 'audit',
      writeLevel: 'admin',
      createByPost: true,
      list: async (context) => (await channels.list()).map((channel) => shownTo(context, channel)),
      get: async (id, context) => shownTo(context, await find(id)),
      create: (fields) => channels.create(fields),
      update: (id, patch) => channels.update(id, patch),
      remove: (id) => channels.remove(id),
    }),
    route({
      method: 'POST',
      path: '/api/options/notify_channels/{id:int}/test',
      level: 'admin',
      summary: 'Send a test message and wait for the receiver to take it',
      refusals: ['failedDependency'],
      handle: async ({ params }) => channels.test(await find(params.id)),
    }),
    route({
      method: 'GET',
      path: '/api/options/notify_channels/{id:int}/queue',
      host: 'fleet',
      level: 'audit',
      summary: 'Count the messages that wait, and say why',
      response: z.object({ waiting: z.int(), last_error: z.string().nullable() }),
      handle: async ({ params }) => channels.queueState(await find(params.id)),
    }),
    route({
      method: 'DELETE',
      path: '/api/options/notify_channels/{id:int}/queue',
      host: 'fleet',
      level: 'admin',
      summary: 'Discard the messages that wait',
      handle: async ({ params }) => channels.discardQueue(await find(params.id)),
    }),
  ];
}
