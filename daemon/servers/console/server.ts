import { jsonResponse } from '../../platform/net/responses.js';
import type { HttpRequest, HttpResponse, Site } from '../../platform/net/types.js';
import type { Asset } from './assets.js';

const NOT_FOUND = jsonResponse(404, { error: 'Nothing is served at this path' });

function takesGzip(acceptEncoding = ''): boolean {
  return acceptEncoding.split(',').some((entry) => {
    const [coding, weight = 'q=1'] = entry.toLowerCase().split(';');
    return coding?.trim() === 'gzip' && Number(weight.split('=')[1]) > 0;
  });
}

function send({ method, headers: asked }: HttpRequest, asset: Asset): HttpResponse {
  if (method !== 'GET' && method !== 'HEAD') {
    return jsonResponse(405, { error: 'The console is read with GET' }, { Allow: 'GET, HEAD' });
  }
  const { headers, tag, plain, gzipped } = asset;
  if (asked['if-none-match']?.includes(tag)) return { status: 304, headers };
  return takesGzip(asked['accept-encoding'])
    ? { status: 200, headers: { ...headers, 'Content-Encoding': 'gzip' }, body: gzipped }
    : { status: 200, headers, body: plain };
}

/** Serves the page and its files, which hold no secret and so need no login. Nothing is read before the first visit. */
export function serveConsole(): Site['request'] {
  let loading: Promise<ReadonlyMap<string, Asset>> | undefined;
  return async (request) => {
    if (request.path !== '/' && !request.path.startsWith('/assets/')) return NOT_FOUND;
    loading ??= import('./assets.js').then(({ loadAssets }) => loadAssets());
    const assets = await loading.catch((error: unknown) => {
      loading = undefined;
      throw error;
    });
    const asset = assets.get(request.path);
    return asset ? send(request, asset) : NOT_FOUND;
  };
}
