import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import ts from 'typescript';

const root = join(import.meta.dirname, '../../..');

function templatesIn(path) {
  const templates = [];
  const visit = (node) => {
    if (ts.isTaggedTemplateExpression(node) && node.tag.text === 'phrase') {
      const { head = node.template, templateSpans = [] } = node.template;
      templates.push(
        head.text + templateSpans.map((span, index) => `{${index}}${span.literal.text}`).join(''),
      );
    }
    ts.forEachChild(node, visit);
  };
  const source = readFileSync(path, 'utf8');
  if (source.includes('phrase`')) visit(ts.createSourceFile(path, source, ts.ScriptTarget.Latest));
  return templates;
}

const used = readdirSync(join(root, 'daemon'), { recursive: true })
  .filter((name) => /\.tsx?$/.test(name))
  .flatMap((file) => templatesIn(join(root, 'daemon', file)).map((template) => ({ file, template })));

const translated = [];
for (const file of readdirSync(join(root, 'dist/servers/api/translations')).filter((name) =>
  name.endsWith('.js'),
)) {
  const { default: entries } = await import(`../../../dist/servers/api/translations/${file}`);
  translated.push(...Object.entries(entries).map(([template, texts]) => ({ file, template, texts })));
}

const list = (entries) => [...new Set(entries.map(({ file, template }) => `${file}: ${template}`))];
const placeholders = (text) => [...new Set(text.match(/\{\d+\}/g))].sort().join();

t.test('the scan finds the phrases of the source', async (t) => {
  t.ok(used.some(({ template }) => template === 'This needs the access level {0}, and yours is {1}'));
});

t.test('every phrase is translated', async (t) => {
  const known = new Set(translated.map(({ template }) => template));
  t.strictSame(list(used.filter(({ template }) => !known.has(template))), []);
});

t.test('every translation is of a phrase in the source', async (t) => {
  const known = new Set(used.map(({ template }) => template));
  t.strictSame(list(translated.filter(({ template }) => !known.has(template))), []);
});

t.test('each has Spanish, German and Italian, with the placeholders of the English', async (t) => {
  const isWhole = ({ template, texts }) =>
    [texts.es, texts.de, texts.it].every((text) => text && placeholders(text) === placeholders(template));
  t.strictSame(list(translated.filter((entry) => !isWhole(entry))), []);
});
