// The import rule of docs/architecture.md, as an ESLint rule.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';

const SOURCE = join(import.meta.dirname, '../../daemon');
/** From the top down. The first two entries are one layer. */
const LAYERS = ['main', 'cli', 'app', 'clients', 'servers', 'features', 'platform', 'common'];
const WITH_SIBLINGS = ['clients', 'servers', 'features', 'platform'];
const RELATIVE_IMPORT = /(?:from |import\(?\s?)'(\.[^']+)'/g;

/** `unit` is the folder that counts as one sibling, such as features/jobs. */
function placeOf(path) {
  const [first, second] = relative(SOURCE, path).split(sep);
  const layer = first.replace(/\.[jt]s$/, '');
  return { layer, unit: WITH_SIBLINGS.includes(layer) ? `${layer}/${second}` : layer };
}

function readGraph() {
  const graph = new Map();
  for (const name of readdirSync(SOURCE, { recursive: true }).filter((file) => /\.tsx?$/.test(file))) {
    const path = join(SOURCE, name);
    const { unit } = placeOf(path);
    if (!graph.has(unit)) graph.set(unit, new Set());
    for (const [, target] of readFileSync(path, 'utf8').matchAll(RELATIVE_IMPORT))
      graph.get(unit).add(placeOf(resolve(dirname(path), target)).unit);
  }
  return graph;
}

let graph;

/** The units along a chain of imports, or undefined where there is none. */
function chain(from, to, seen = new Set()) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of (graph ??= readGraph()).get(from) ?? []) {
    const rest = chain(next, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

/** What is wrong with an import, or undefined. */
export function faultOf(file, target, isTypeOnly) {
  const [from, to] = [placeOf(file), placeOf(resolve(dirname(file), target))];
  if (!LAYERS.includes(from.layer)) return `${from.layer} is none of the layers: ${LAYERS.join(', ')}`;
  if (from.unit === to.unit) return undefined;
  if (LAYERS.indexOf(to.layer) < LAYERS.indexOf(from.layer))
    return `${from.unit} must not import from ${to.unit}, which is in a layer above it`;
  if (from.layer === 'clients' && ['servers', 'features'].includes(to.layer) && !isTypeOnly)
    return `A client takes nothing from ${to.unit} but types, with "import type"`;
  const cycle = from.layer === to.layer && chain(to.unit, from.unit);
  return cycle ? `Siblings must form no cycle: ${[from.unit, ...cycle].join(' → ')}` : undefined;
}

export const layers = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const check = ({ source, importKind, exportKind }) => {
      if (typeof source?.value !== 'string' || !source.value.startsWith('.')) return;
      const message = faultOf(context.filename, source.value, (importKind ?? exportKind) === 'type');
      if (message) context.report({ node: source, message });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};
