import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { LEVELS } from '../../common/levels.js';
import { REFUSAL_STATUS, type RefusalKind } from '../../common/errors.js';
import { HOST_HEADER } from '../../common/host-header.js';
import { choosesHost, documentedBody, HOST_FIELD } from './host-choice.js';
import { type JsonSchema, Models } from './openapi-models.js';
import { parameterOf } from './route-table.js';
import { type Route, successStatus } from './route.js';

const errorSchema = z
  .looseObject({
    error: z.string().describe('For people, in the language of the request'),
    field: z.string().optional().describe('On a 400, the field at fault'),
    allowed: z.array(z.enum(LEVELS)).optional().describe('On a 403, the levels that may do this'),
    machine_id: z.int().optional().describe('The host that gave no answer, or that owns the object'),
    outcome: z
      .enum(['not_done', 'unknown'])
      .optional()
      .describe('Of a request that another host did not answer'),
  })
  .meta({ title: 'Error' });

const HOSTS =
  'x-host says where an operation acts. named: on the host that the request names, or else on this one. ' +
  'owner: on the host of the object in the path. fleet: on data that all hosts share. none: it takes no host.';

const ERROR_CONTENT = {
  'application/json': { schema: { $ref: '#/components/schemas/Error' } },
  'text/html': {},
};

const HEADER_PARAMETERS = {
  Language: {
    name: 'Accept-Language',
    in: 'header',
    description: 'en, es, de or it',
    schema: { type: 'string' },
  },
  TimeZone: { name: 'X-Timezone', in: 'header', description: 'An IANA name', schema: { type: 'string' } },
};

const HOST_PARAMETERS = {
  Host: {
    name: HOST_HEADER,
    in: 'header',
    description:
      'The host of the fleet that serves the request: the id of its machine, or its name percent-encoded',
    schema: { type: 'string' },
  },
  MachineId: {
    name: HOST_FIELD,
    in: 'query',
    description: `The same as ${HOST_HEADER}`,
    schema: { type: 'integer' },
  },
};

/** The value of `x-host`. */
function hostOf({ host }: Route): string {
  return typeof host === 'function' ? 'owner' : (host ?? 'named');
}

function hostParametersOf(route: Route): string[] {
  if (route.host === 'none') return [];
  return route.host === undefined && choosesHost(route, 'query') ? ['Host', 'MachineId'] : ['Host'];
}

function parametersOf(route: Route, models: Models): object[] {
  const { path, query } = route;
  const inPath = path.split('/').flatMap((segment) => parameterOf(segment) ?? []);
  const { properties = {}, required = [] } = query === undefined ? {} : models.describe(query, 'input');
  return [
    ...inPath.map(({ name, isInt }) => ({
      name,
      in: 'path',
      required: true,
      schema: { type: isInt ? 'integer' : 'string' },
    })),
    ...Object.entries(properties).map(([name, schema]) => ({
      name,
      in: 'query',
      required: required.includes(name),
      schema,
    })),
    ...[...Object.keys(HEADER_PARAMETERS), ...hostParametersOf(route)].map((name) => ({
      $ref: `#/components/parameters/${name}`,
    })),
  ];
}

function contentOf(json: JsonSchema | undefined, otherTypes: readonly string[] = []): object | undefined {
  if (json === undefined && otherTypes.length === 0) return undefined;
  const others = Object.fromEntries(otherTypes.map((type) => [type.replace(/;.*/, ''), {}]));
  return { ...others, ...(json && { 'application/json': { schema: json } }) };
}

const FILE = { type: 'string', format: 'binary' };

function requestContentOf(route: Route, models: Models): object | undefined {
  const [body, accepts] = [documentedBody(route), route.accepts ?? []];
  if (body === undefined && accepts.length === 0) return undefined;
  const form = { type: 'object', properties: { file: FILE }, required: ['file'] };
  const files = accepts.map(
    (type) => [type, { schema: type === 'multipart/form-data' ? form : FILE }] as const,
  );
  return { ...Object.fromEntries(files), ...contentOf(body && models.describe(body, 'input')) };
}

function refusalsOf(route: Route): RefusalKind[] {
  const kinds: RefusalKind[] = ['invalid', 'unauthenticated', 'tooMany', 'unavailable'];
  if (route.level !== LEVELS[0]) kinds.push('forbidden');
  if (route.path.includes('{')) kinds.push('notFound');
  if (route.host !== 'none') kinds.push('notFound', 'conflict', 'failedDependency');
  if (route.body !== undefined || route.accepts !== undefined) kinds.push('tooLarge');
  return [...kinds, ...(route.refusals ?? [])];
}

function operationOf(route: Route, path: string, models: Models): object {
  const answer = contentOf(route.response && models.describe(route.response, 'output'), route.produces);
  const body = requestContentOf(route, models);
  const responses: Record<number, object> = {};
  for (const status of [...refusalsOf(route).map((kind) => REFUSAL_STATUS[kind]), 500]) {
    responses[status] = { description: STATUS_CODES[status], content: ERROR_CONTENT };
  }
  for (const status of [successStatus(route), ...(route.otherStatuses ?? [])]) {
    responses[status] = { description: STATUS_CODES[status], content: status === 204 ? undefined : answer };
  }
  return {
    operationId: [route.method.toLowerCase(), ...(path.replace('/api', '').match(/\w+/g) ?? [])].join('_'),
    summary: route.summary,
    tags: [/^\/api\/(\w+)\//.exec(path)?.[1] ?? 'server'],
    security: [{ bearer: [route.level] }],
    'x-host': hostOf(route),
    parameters: parametersOf(route, models),
    requestBody: body && { required: route.body?.safeParse(undefined).success !== true, content: body },
    responses,
  };
}

export function openApiDocument(
  routes: readonly Route[],
  version: string,
): { openapi: string } & Record<string, unknown> {
  const models = new Models();
  models.describe(errorSchema, 'output');
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes) {
    const path = route.path.replaceAll(':int}', '}');
    (paths[path] ??= {})[route.method.toLowerCase()] = operationOf(route, path, models);
  }
  const description = `An API key or a session token. Each operation names the least of ${LEVELS.join(' < ')}.`;
  return {
    openapi: '3.1.0',
    info: { title: 'Deckhand', version, description: HOSTS },
    paths,
    components: {
      schemas: models.schemas,
      parameters: { ...HEADER_PARAMETERS, ...HOST_PARAMETERS },
      securitySchemes: { bearer: { type: 'http', scheme: 'bearer', description } },
    },
  };
}
