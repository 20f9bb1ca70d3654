import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { extname, join, posix } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { securityHeaders } from './policy.js';

const BUILD_FOLDER = join(import.meta.dirname, '../..');
const PACKAGES = ['preact', 'preact/hooks', 'preact/jsx-runtime'];

/** Relative imports as tsc writes them, one to a line. */
const IMPORT = /^(?:import|export) .* from '(\.[^']+)';$/gm;
const LINKED_FILE = /(?:href|src)="assets\/([^"]+)"/g;

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.svg': 'image/svg+xml',
};

export interface Asset {
  readonly headers: Readonly<Record<string, string>>;
  readonly tag: string;
  readonly plain: Buffer;
  readonly gzipped: Buffer;
}

function captures(text: string, pattern: RegExp): string[] {
  return [...text.matchAll(pattern)].flatMap((match) => match[1] ?? []);
}

/** What the page links to, and all that those files import. Nothing else of the build can be asked for. */
async function readFilesOf(html: string): Promise<Map<string, string>> {
  const files = new Map<string, string>();
  const names = new Set(captures(html, LINKED_FILE));
  for (const name of names) {
    const text = await readFile(join(BUILD_FOLDER, name), 'utf8');
    files.set(name, text);
    for (const imported of captures(text, IMPORT)) names.add(posix.join(name, '..', imported));
  }
  const require = createRequire(import.meta.url);
  for (const name of PACKAGES) files.set(`${name}.js`, await readFile(require.resolve(name), 'utf8'));
  return files;
}

async function toAsset(text: string, type: string, security: Record<string, string>): Promise<Asset> {
  const plain = Buffer.from(text);
  const tag = `"${createHash('sha256').update(plain).digest('base64url').slice(0, 22)}"`;
  const headers = {
    ...security,
    'Content-Type': `${type}; charset=utf-8`,
    'Cache-Control': 'no-cache',
    // Weak, since it stands for both encodings.
    ETag: `W/${tag}`,
    Vary: 'Accept-Encoding',
  };
  return { headers, tag, plain, gzipped: await promisify(gzip)(plain) };
}

/** The whole console, by URL path. */
export async function loadAssets(): Promise<ReadonlyMap<string, Asset>> {
  const template = await readFile(join(BUILD_FOLDER, 'clients/console/index.html'), 'utf8');
  const files = await readFilesOf(template);
  const importMap = JSON.stringify({
    imports: Object.fromEntries(PACKAGES.map((name) => [name, `./assets/${name}.js`])),
  });
  // Without these the browser would learn of the modules one level of imports at a time.
  const preloads = [...files.keys()]
    .filter((name) => name.endsWith('.js'))
    .map((name) => `<link rel="modulepreload" href="assets/${name}" />`);
  const head = [`<script type="importmap">${importMap}</script>`, ...preloads].join('\n');

  const security = securityHeaders(importMap);
  const page = await toAsset(template.replace('<!-- modules -->', head), 'text/html', security);
  const assets = new Map([['/', page]]);
  for (const [name, text] of files) {
    assets.set(`/assets/${name}`, await toAsset(text, MEDIA_TYPES[extname(name)] ?? 'text/plain', security));
  }
  return assets;
}
