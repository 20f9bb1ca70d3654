// Prints the types of /api from the schemas of the built routes, for the client library and the console.
// They are plain types in one file, so that a user's program compiles without the types of the server.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

const HEADER = '// Written by the build from the schemas in daemon/servers/api/routes/. Do not edit.';
const PRIMITIVES = {
  string: 'string',
  number: 'number',
  integer: 'number',
  boolean: 'boolean',
  null: 'null',
};

/** Stands in for a feature. Declaring a route may name a feature's members, but runs none of them. */
const unused = new Proxy(() => {}, { get: () => unused, apply: () => unused });

/** Each export of a file in routes/ that is called `…Routes` is a function that declares routes. */
export async function declaredRoutes(dist) {
  const folder = join(dist, 'servers/api/routes');
  const routes = new Map();
  for (const file of readdirSync(folder).filter((name) => name.endsWith('.js'))) {
    for (const [name, declare] of Object.entries(await import(pathToFileURL(join(folder, file))))) {
      if (!/^[a-z]\w*Routes$/.test(name)) continue;
      for (const route of declare(...Array(declare.length).fill(unused)))
        routes.set(`${route.path} ${route.method}`, route);
    }
  }
  return [...routes.keys()].sort().map((key) => routes.get(key));
}

const keyOf = (name) => (/^[A-Za-z_]\w*$/.test(name) ? name : `'${name}'`);
const block = (lines) => (lines.length === 0 ? '{}' : `{\n${lines.join('\n').replace(/^/gm, '  ')}\n}`);
const comment = (text) => (text ? [`/** ${text.replaceAll('*/', '*\\/')} */`] : []);
const union = (types) => [...new Set(types)].join(' | ');

function objectType({ properties, required = [], additionalProperties: rest }) {
  if (properties === undefined) return `Readonly<Record<string, ${typeOf(rest ?? {})}>>`;
  const fields = Object.entries(properties).flatMap(([name, field]) => [
    ...comment(field.description),
    `readonly ${keyOf(name)}${required.includes(name) ? '' : '?'}: ${typeOf(field)};`,
  ]);
  return block(fields);
}

function typeOf(schema) {
  if (schema.$ref) return schema.$ref.split('/').at(-1);
  if ('const' in schema) return JSON.stringify(schema.const);
  if (schema.enum) return union(schema.enum.map((value) => JSON.stringify(value)));
  if (schema.anyOf ?? schema.oneOf) return union((schema.anyOf ?? schema.oneOf).map(typeOf));
  if (schema.allOf) return schema.allOf.map((part) => `(${typeOf(part)})`).join(' & ');
  if (Array.isArray(schema.type)) return union(schema.type.map((type) => typeOf({ ...schema, type })));
  if (schema.type === 'object') return objectType(schema);
  if (schema.prefixItems) return `readonly [${schema.prefixItems.map(typeOf).join(', ')}]`;
  if (schema.type === 'array') return `ReadonlyArray<${typeOf(schema.items ?? {})}>`;
  return PRIMITIVES[schema.type] ?? 'unknown';
}

function treeType(tree) {
  const entries = Object.entries(tree);
  return block(
    entries.map(([key, node]) => `${keyOf(key)}: ${typeof node === 'string' ? node : treeType(node)};`),
  );
}

export async function apiTypes(dist) {
  const { Models } = await import(pathToFileURL(join(dist, 'servers/api/openapi-models.js')));
  const models = new Models();
  const tree = {};
  const { documentedBody } = await import(pathToFileURL(join(dist, 'servers/api/host-choice.js')));
  for (const route of await declaredRoutes(dist)) {
    const [{ method, path, response, produces }, body] = [route, documentedBody(route)];
    const segments = path.replace(/\{\w+:int\}/g, '{int}').replace(/\{(?!int\})\w+\}/g, '{text}');
    const node = segments.match(/[^/]+/g).reduce((parent, segment) => (parent[segment] ??= {}), tree);
    const reply = response ? typeOf(models.describe(response, 'output')) : produces ? 'unknown' : 'undefined';
    node[method] = { body: body ? typeOf(models.describe(body, 'input')) : 'undefined', reply };
  }
  const declarations = Object.keys(models.schemas)
    .sort()
    .map((name) => {
      const [schema, type] = [models.schemas[name], typeOf(models.schemas[name])];
      return schema.properties ? `export interface ${name} ${type}` : `export type ${name} = ${type};`;
    });
  const routes = `/** Each route under the segments of its path. */\nexport interface RouteTree ${treeType(tree)}`;
  return `${[HEADER, ...declarations, routes].join('\n\n')}\n`;
}
