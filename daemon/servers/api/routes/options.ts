import { z } from 'zod';
import { Refusal } from '../../../common/errors.js';
import { phrase, quote } from '../../../common/phrase.js';
import { HIDDEN, isSecretName } from '../../../features/audit/redact.js';
import { OPTION_KINDS } from '../../../features/options/kinds.js';
import { OPTION_MODEL, type OptionStore } from '../../../features/options/option-store.js';
import { type Route, route, type RouteAuditHints } from '../route.js';

const MAX_TEXT_LENGTH = 10_000;

/** Only once it is stored is it known that a value is no password. */
function auditedValues(option: { key?: unknown; kind?: unknown; value?: unknown } | undefined): object {
  if (option === undefined) return {};
  const isSecret = option.kind === 'password' || isSecretName(String(option.key));
  return { kind: option.kind, stored: isSecret ? HIDDEN : option.value };
}

export function optionRoutes(options: OptionStore): Route[] {
  const value = z.union([z.string().max(MAX_TEXT_LENGTH), z.number(), z.boolean()]);
  const option = z
    .object({ key: z.string(), value, kind: z.enum(OPTION_KINDS) })
    .meta({ title: OPTION_MODEL.type });
  const audit: RouteAuditHints<{ params: { key: string } }> = {
    hide: ['value'],
    show: ['stored'],
    old: async ({ params }) => auditedValues(await options.get(params.key)),
    values: (_input, answer) => auditedValues(answer),
  };
  return [
    route({
      method: 'GET',
      path: '/api/options/',
      host: 'fleet',
      level: OPTION_MODEL.level,
      summary: 'Map each option that is set to its value; a password reads as true',
      response: z.record(z.string(), value),
      handle: async () => Object.fromEntries((await options.list()).map(({ key, value }) => [key, value])),
    }),
    route({
      method: 'GET',
      path: '/api/options/{key}',
      host: 'fleet',
      level: OPTION_MODEL.level,
      summary: 'Get one option with its kind',
      response: option,
      async handle({ params }) {
        const found = await options.get(params.key);
        if (found !== undefined) return found;
        throw new Refusal('notFound', phrase`The option ${quote(params.key)} is not set`);
      },
    }),
    route({
      method: 'PUT',
      path: '/api/options/{key}',
      host: 'fleet',
      level: 'admin',
      summary: 'Set an option',
      body: z.object({ value, kind: z.enum(OPTION_KINDS).optional() }),
      response: option,
      refusals: ['conflict'],
      audit,
      handle: ({ params, body }) => options.set(params.key, body.value, body.kind),
    }),
    route({
      method: 'DELETE',
      path: '/api/options/{key}',
      host: 'fleet',
      level: 'admin',
      summary: 'Clear an option',
      audit,
      handle: ({ params }) => options.clear(params.key),
    }),
    route({
      method: 'POST',
      path: '/api/options/{key}/check',
      host: 'fleet',
      level: 'admin',
      summary: 'Compare a value with a password option',
      body: z.object({ value: z.string().max(MAX_TEXT_LENGTH) }),
      response: z.object({ matches: z.boolean() }),
      // It changes nothing, but guesses at a password belong on record.
      audit: { hide: ['value'], values: (_input, answer) => ({ ...answer }) },
      async handle({ params, body }) {
        const matches = await options.checkPassword(params.key, body.value);
        if (matches !== undefined) return { matches };
        throw new Refusal('notFound', phrase`The option ${quote(params.key)} holds no password`);
      },
    }),
  ];
}
