import type { Route } from './route.js';

interface PathNode {
  readonly fixed: Map<string, PathNode>;
  readonly parameters: { readonly segment: string; readonly name: string; readonly node: PathNode }[];
  readonly methods: Map<string, Route>;
}

export interface PathMatch {
  readonly methods: ReadonlyMap<string, Route>;
  readonly params: Readonly<Record<string, string | number>>;
}

function emptyNode(): PathNode {
  return { fixed: new Map(), parameters: [], methods: new Map() };
}

function segmentsOf(path: string): string[] {
  return (path.endsWith('/') ? path.slice(0, -1) : path).split('/');
}

export function parameterOf(segment: string): { name: string; isInt: boolean } | undefined {
  const [, name, int] = /^\{(\w+)(:int)?\}$/.exec(segment) ?? [];
  return name === undefined ? undefined : { name, isInt: int !== undefined };
}

function childFor(parent: PathNode, segment: string): PathNode {
  const known = parent.fixed.get(segment) ?? parent.parameters.find((one) => one.segment === segment)?.node;
  if (known !== undefined) return known;
  const node = emptyNode();
  const parameter = parameterOf(segment);
  if (parameter === undefined) parent.fixed.set(segment, node);
  else parent.parameters.push({ segment, name: parameter.name, node });
  return node;
}

function readParameter(declared: string, given: string): string | number | undefined {
  if (declared.endsWith(':int}')) return /^\d{1,15}$/.test(given) ? Number(given) : undefined;
  try {
    const text = decodeURIComponent(given);
    return text === '' || text.includes('\0') ? undefined : text;
  } catch {
    return undefined;
  }
}

function descend(node: PathNode, segments: readonly string[], depth: number): PathMatch | undefined {
  const given = segments[depth];
  if (given === undefined) return node.methods.size > 0 ? { methods: node.methods, params: {} } : undefined;
  const fixed = node.fixed.get(given);
  const exact = fixed && descend(fixed, segments, depth + 1);
  if (exact !== undefined) return exact;
  for (const parameter of node.parameters) {
    const value = readParameter(parameter.segment, given);
    const match = value === undefined ? undefined : descend(parameter.node, segments, depth + 1);
    if (match !== undefined && value !== undefined) {
      return { methods: match.methods, params: { ...match.params, [parameter.name]: value } };
    }
  }
  return undefined;
}

/** Finds the routes of a path. A trailing slash makes no difference. */
export class RouteTable {
  readonly routes: Route[] = [];
  readonly #root = emptyNode();
  readonly #plainPaths = new Map<string, PathMatch>();

  add(route: Route): void {
    const segments = segmentsOf(route.path);
    const { methods } = segments.reduce(childFor, this.#root);
    if (methods.has(route.method)) throw new Error(`${route.method} ${route.path} is declared twice`);
    methods.set(route.method, route);
    this.routes.push(route);
    if (route.path.includes('{')) return;
    for (const slash of ['', '/']) this.#plainPaths.set(segments.join('/') + slash, { methods, params: {} });
  }

  match(path: string): PathMatch | undefined {
    return this.#plainPaths.get(path) ?? descend(this.#root, segmentsOf(path), 0);
  }
}
