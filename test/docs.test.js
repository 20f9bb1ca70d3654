// The manual's links, paths, tables and commands, against the tree and the command line's declarations.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import t from 'tap';
import { parseCall } from '../dist/cli/parse.js';
import { loadCommand } from '../dist/cli/registry.js';
import { resolveNamed, resolveUnnamed } from '../dist/cli/resolve.js';
import { splitWords } from '../dist/common/command-words.js';
import { ROOT } from './support/install.js';

const CODE_BLOCK = /^```(\w*)\n(.*?)^```$/gms;
const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const prose = (page) => read(page).replace(CODE_BLOCK, '');
const all = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const inEachPage = (find) => PAGES.flatMap((page) => find(page).map((fault) => `${page}: ${fault}`));

function anchorsOf(page) {
  return all(prose(page), /^#+ (.*)/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

function leadsSomewhere(page, link) {
  const [path, anchor] = link.split('#');
  const target = path === '' ? page : join(dirname(page), path);
  return existsSync(join(ROOT, target)) && (anchor === undefined || anchorsOf(target).includes(anchor));
}

/** The words after `deckhand` in each line of a shell example, up to a comment, a pipe or a redirection. */
function commandsOf(page) {
  return [...read(page).matchAll(CODE_BLOCK)]
    .filter(([, language]) => language === 'sh')
    .flatMap(([, , code]) =>
      all(code.replaceAll('\\\n', ''), /(?:^|[|&] )(?:deckhand|dist\/main\.js) (.*)/gm),
    )
    .map((line) => {
      const words = splitWords(line.replace(/ #.*/, '').replace(/<[\w '-]+>/g, '1'));
      const end = words.findIndex((word) => ['|', '>', '&', '&&'].includes(word));
      return end === -1 ? words : words.slice(0, end);
    });
}

t.test('every link leads to a page and a heading', async (t) => {
  const broken = (page) =>
    all(prose(page), /\]\((?!https?:)([^)]+)\)/g).filter((link) => !leadsSomewhere(page, link));
  t.strictSame(inEachPage(broken), []);
});

t.test('the README links to every page', async (t) => {
  t.strictSame(
    PAGES.slice(1).filter((page) => !read('README.md').includes(`(${page}`)),
    [],
  );
});

t.test('every path of the source that is named exists', async (t) => {
  const PATH = /`(?:node )?((?:daemon|scripts|test|conf)\/[\w./-]*)[` ]/g;
  t.strictSame(
    inEachPage((page) => all(read(page), PATH).filter((path) => !existsSync(join(ROOT, path)))),
    [],
  );
});

t.test('every row of a table has as many cells as its header', async (t) => {
  const cells = (row) => row.split(/(?<!\\)\|/).length;
  const uneven = (page) =>
    all(prose(page), /((?:^\|.*\n)+)/gm).flatMap((table) => {
      const rows = table.trimEnd().split('\n');
      return rows.filter((row) => cells(row) !== cells(rows[0]));
    });
  t.strictSame(inEachPage(uneven), []);
});

t.test('the command line takes every example', async (t) => {
  const refused = [];
  const examples = PAGES.flatMap((page) => commandsOf(page).map((words) => [page, words]));
  for (const [page, [name, ...words]] of examples) {
    try {
      parseCall(resolveUnnamed(resolveNamed({ path: [name], command: await loadCommand(name), words })));
    } catch (error) {
      refused.push(`${page}: ${name} ${words.join(' ')}: ${error.message}`);
    }
  }
  t.ok(examples.length > 100, 'they are found');
  t.strictSame(refused, []);
});
