import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { LEVELS } from '../../common/levels.js';
import { REFUSAL_STATUS, type RefusalKind } from '../../common/errors.js';
import { parameterOf } from './route-table.js';
import { type Route, successStatus } from './route.js';

type JsonSchema = z.core.JSONSchema.BaseSchema;

/** A schema that contains itself refers to its own root, so its references need its place in the document. */
type Describe = (schema: z.ZodType, io: 'input' | 'output') => JsonSchema;

function describeInto(schemas: Record<string, object>): Describe {
  return (schema, io) => {
    const described = z.toJSONSchema(schema, { io, unrepresentable: 'any' });
    delete described.$schema;
    const text = JSON.stringify(described);
    if (!text.includes('"$ref":"#')) return described;
    const name = `Nested${Object.keys(schemas).length}`;
    schemas[name] = JSON.parse(
      text.replaceAll('"$ref":"#', `"$ref":"#/components/schemas/${name}`),
    ) as object;
    return { ...(schemas[name] as JsonSchema), $defs: undefined };
  };
}

const errorSchema = z.looseObject({
  error: z.string().describe('For people, in the language of the request'),
  field: z.string().optional().describe('On a 400, the field at fault'),
  allowed: z.array(z.enum(LEVELS)).optional().describe('On a 403, the levels that may do this'),
});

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

function parametersOf({ path, query }: Route, describe: Describe): object[] {
  const inPath = path.split('/').flatMap((segment) => parameterOf(segment) ?? []);
  const { properties = {}, required = [] } = query === undefined ? {} : describe(query, 'input');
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
    ...Object.keys(HEADER_PARAMETERS).map((name) => ({ $ref: `#/components/parameters/${name}` })),
  ];
}

function contentOf(json: JsonSchema | undefined, otherTypes: readonly string[] = []): object | undefined {
  if (json === undefined && otherTypes.length === 0) return undefined;
  const others = Object.fromEntries(otherTypes.map((type) => [type.replace(/;.*/, ''), {}]));
  return { ...others, ...(json && { 'application/json': { schema: json } }) };
}

function refusalsOf(route: Route): RefusalKind[] {
  const kinds: RefusalKind[] = ['invalid', 'unauthenticated', 'tooMany', 'unavailable'];
  if (route.level !== LEVELS[0]) kinds.push('forbidden');
  if (route.path.includes('{')) kinds.push('notFound');
  if (route.body !== undefined || route.accepts !== undefined) kinds.push('tooLarge');
  return [...kinds, ...(route.refusals ?? [])];
}

function operationOf(route: Route, path: string, describe: Describe): object {
  const answer = contentOf(route.response && describe(route.response, 'output'), route.produces);
  const body = contentOf(route.body && describe(route.body, 'input'), route.accepts);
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
    parameters: parametersOf(route, describe),
    requestBody: body && { required: route.body?.safeParse(undefined).success !== true, content: body },
    responses,
  };
}

export function openApiDocument(routes: readonly Route[], version: string): object {
  const schemas: Record<string, object> = {};
  const describe = describeInto(schemas);
  schemas.Error = describe(errorSchema, 'output');
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes) {
    const path = route.path.replaceAll(':int}', '}');
    (paths[path] ??= {})[route.method.toLowerCase()] = operationOf(route, path, describe);
  }
  const description = `An API key or a session token. Each operation names the least of ${LEVELS.join(' < ')}.`;
  return {
    openapi: '3.1.0',
    info: { title: 'Deckhand', version },
    paths,
    components: {
      schemas,
      parameters: HEADER_PARAMETERS,
      securitySchemes: { bearer: { type: 'http', scheme: 'bearer', description } },
    },
  };
}
