import { gunzipSync } from 'node:zlib';
import t from 'tap';
import { ENGINES, startDaemon } from '../../support/daemon.js';

for (const { engine, skip } of ENGINES) {
  await t.test(`the console's files on ${engine}`, { skip }, async (t) => {
    const daemon = await startDaemon(t, { engine });
    const get = (path, headers, method = 'GET') => daemon.http(method, path, { key: null, headers });
    const page = await get('/');

    t.equal(page.status, 200, 'the page needs no login');
    t.equal(page.headers['content-type'], 'text/html; charset=utf-8');
    const policy = page.headers['content-security-policy'];
    t.match(policy, /^default-src 'none'; script-src 'self' 'sha256-[\w+/]+='; /);
    t.match(policy, "frame-ancestors 'none'");
    t.notMatch(policy, /unsafe|\*|https?:|data:/, 'the policy lets in nothing from elsewhere');

    const linked = [...page.text.matchAll(/(?:href|src)="([^"]+)"/g)].map(([, link]) => link);
    t.same(
      linked.filter((link) => !link.startsWith('assets/')),
      [],
      'it links only to its own files',
    );
    t.ok(linked.includes('assets/clients/library/client.js'), "it uses the package's client");
    t.match(await get('/assets/preact/hooks.js'), {
      status: 200,
      headers: { 'content-type': 'text/javascript; charset=utf-8', 'x-content-type-options': 'nosniff' },
    });

    const { etag } = page.headers;
    t.match(await get('/', { 'if-none-match': `"other", ${etag}` }), { status: 304, text: /^$/ });
    t.equal((await get('/', { 'if-none-match': '"other"' })).status, 200);
    const packed = await get('/', { 'accept-encoding': 'br, gzip;q=0.5' });
    t.equal(gunzipSync(packed.bytes).toString(), page.text);
    t.equal((await get('/', { 'accept-encoding': 'gzip;q=0' })).text, page.text);
    t.match(await get('/', {}, 'HEAD'), { status: 200, text: /^$/, headers: { etag } });
    t.match(await get('/', {}, 'POST'), { status: 405, headers: { allow: 'GET, HEAD' } });

    for (const path of [
      '/assets/app/daemon.js',
      '/assets/servers/console/server.js',
      '/assets/..%2fpackage.json',
      '/assets/',
      '/jobs',
    ]) {
      t.equal((await get(path)).status, 404, `${path} is not served`);
    }
  });
}
